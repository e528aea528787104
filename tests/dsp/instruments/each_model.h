#pragma once

#include <gtest/gtest.h>

#include <string_view>

#include "tests/dsp/instruments/model_player.h"

namespace sackbut::test {

// Tests that run once for each model. Its name is the parameter.
class EveryModel : public testing::TestWithParam<std::string_view> {
 protected:
  static const dsp::ModelType& type() { return model_called(GetParam()); }
};

class PitchedModel : public EveryModel {};

}  // namespace sackbut::test
