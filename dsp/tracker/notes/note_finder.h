#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "dsp/tracker/analysis/analysis.h"

namespace sackbut::dsp::tracking {

// Decides when a note begins and when it ends. It follows a method's commit scores if it has any.
// Otherwise the odds in favour of a note add up hop by hop, so strong evidence is acted on at once
// and weak evidence has to last.
class NoteFinder {
 public:
  enum class Change : std::uint8_t { none, began, ended };

  // A commit score has to exceed `caution`, and by `repeat_caution` more to repeat the last note.
  Change step(const Estimate& estimate, float caution = 0, float repeat_caution = 0) noexcept;

  // Which of the commit scores the next step would heed, if the pitch is present at all.
  std::optional<std::size_t> situation(const Estimate& estimate) const noexcept;

  // A note that goes on sounding is found again.
  void forget() noexcept { *this = {}; }

  std::optional<int> note() const noexcept { return note_; }
  // For how long another pitch than the note's has been heard.
  float seconds_astray() const noexcept { return seconds_astray_; }
  float seconds_absent() const noexcept { return seconds_absent_; }

 private:
  bool add_odds(const Estimate& estimate) noexcept;
  float chance_of_new_note(const Estimate& estimate) const noexcept;
  bool has_strayed(const Estimate& estimate) noexcept;
  Change begin(int note) noexcept;

  std::array<float, 128> odds_{};
  std::optional<int> note_;
  std::optional<int> last_note_;  // also for a moment after its end
  float mean_pitch_ = 0;          // over the vibrato
  float seconds_old_ = 0;
  float seconds_absent_ = 0;
  float seconds_astray_ = 0;
};

}  // namespace sackbut::dsp::tracking
