#pragma once

#include "dsp/kernels/isa.h"
#include "dsp/tracker/ear.h"
#include "dsp/tracker/evidence.h"

namespace sackbut::dsp::tracking {

// Picks one of the Ear's periods with a small perceptron, so that the large network runs once a
// hop however many there are.
Choice choose(const Ear& ear, float reference, Isa isa) noexcept;

}  // namespace sackbut::dsp::tracking
