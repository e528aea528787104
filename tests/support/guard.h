#pragma once

#include <functional>
#include <string>

namespace sackbut::test {

// Runs `work` and names the first thing that it did which the audio thread may not do, such as
// "malloc", "free" or "pthread_mutex_lock". The answer is empty when it did none.
std::string forbidden_call_in(const std::function<void()>& work);

}  // namespace sackbut::test
