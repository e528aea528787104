#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace sackbut::test {

// The message that `work` throws, or "accepted".
inline std::string refusal_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace sackbut::test
