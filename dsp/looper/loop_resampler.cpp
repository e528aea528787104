#include <soxr.h>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "dsp/looper/loop_audio.h"

namespace sackbut::dsp {

// The loop is fed round and round, and the output is taken from a little after its start to as
// much after its end. So the filter never sees an edge.
LoopAudio resampled_loop(const LoopAudio& audio, double sample_rate) {
  LoopAudio result(sample_rate);
  result.resize(audio.length_at(sample_rate), audio.cycles());
  const soxr_io_spec_t layout = soxr_io_spec(SOXR_FLOAT32_S, SOXR_FLOAT32_S);
  soxr_error_t fault = nullptr;
  const std::unique_ptr<soxr, void (*)(soxr_t)> converter(
      soxr_create(static_cast<double>(audio.length()), static_cast<double>(result.length()), 2,
                  &fault, &layout, nullptr, nullptr),
      soxr_delete);

  const Frames settled = whole_frames(0.05, sample_rate);
  BlockBuffer in, out;
  for (Frames fed = 0, made = 0; fault == nullptr && made < settled + result.length();) {
    audio.read(fed, in.first(kMaxBlock));
    const std::array<const float*, 2> from = {in.left.data(), in.right.data()};
    std::array<float*, 2> to = {out.left.data(), out.right.data()};
    const Frames wanted = (made < settled ? settled : settled + result.length()) - made;
    std::size_t taken = 0, given = 0;
    fault = soxr_process(converter.get(), static_cast<soxr_in_t>(from.data()), kMaxBlock, &taken,
                         static_cast<soxr_out_t>(to.data()), out.first(wanted).frames, &given);
    if (made >= settled) result.write(made, out.first(static_cast<Frames>(given)));
    fed += static_cast<Frames>(taken);
    made += static_cast<Frames>(given);
  }
  if (fault != nullptr) throw std::runtime_error(std::string("cannot resample it: ") + fault);
  return result;
}

}  // namespace sackbut::dsp
