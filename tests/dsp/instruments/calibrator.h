#pragma once

#include <string>
#include <vector>

#include "dsp/instruments/calibration.h"
#include "dsp/instruments/models.h"

namespace sackbut::test {

struct MeasuredCurve {
  int first_note = 0;
  int step = 1;
  std::vector<dsp::models::Point> points;
};

// Plays the bare model, and finds what each of its variants needs to be in tune and at the
// reference level. Throws std::runtime_error when a note does not speak or cannot be tuned.
std::vector<MeasuredCurve> calibrate(const dsp::ModelType& type);

}  // namespace sackbut::test
