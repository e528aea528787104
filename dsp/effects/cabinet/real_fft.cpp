#include "dsp/effects/cabinet/real_fft.h"

#include <fftw3.h>

#include <map>
#include <utility>

#include "dsp/core/fftw_lock.h"

namespace sackbut::dsp {
namespace {

fftwf_complex* as_complex(float* bins) { return reinterpret_cast<fftwf_complex*>(bins); }

}  // namespace

RealFft::RealFft(std::size_t size) {
  // Never destroyed, since a lane may still be building an effect while the program ends.
  static auto& planned = *new std::map<std::size_t, std::pair<fftwf_plan, fftwf_plan>>;
  const auto lock = lock_fftw_planner();
  auto& plans = planned[size];
  if (plans.first == nullptr) {
    AlignedFloats samples(size);
    AlignedFloats bins(size + 2);
    const auto length = static_cast<int>(size);
    // Measuring would pick plans by timing, and so round differently from one run to the next.
    plans = {fftwf_plan_dft_r2c_1d(length, samples.data(), as_complex(bins.data()), FFTW_ESTIMATE),
             fftwf_plan_dft_c2r_1d(length, as_complex(bins.data()), samples.data(), FFTW_ESTIMATE)};
  }
  forward_ = plans.first;
  inverse_ = plans.second;
}

void RealFft::forward(AlignedFloats& samples, AlignedFloats& bins) const noexcept {
  forward(samples, bins.data());
}

void RealFft::inverse(AlignedFloats& bins, AlignedFloats& samples) const noexcept {
  inverse(bins.data(), samples);
}

void RealFft::forward(AlignedFloats& samples, float* bins) const noexcept {
  fftwf_execute_dft_r2c(forward_, samples.data(), as_complex(bins));
}

void RealFft::inverse(float* bins, AlignedFloats& samples) const noexcept {
  fftwf_execute_dft_c2r(inverse_, as_complex(bins), samples.data());
}

}  // namespace sackbut::dsp
