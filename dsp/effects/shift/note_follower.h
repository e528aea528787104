#pragma once

#include "dsp/core/process_context.h"

namespace sackbut::dsp {

// Decides which note of the key a singer means. Pitches are MIDI notes with a fraction.
class NoteFollower {
 public:
  // `seconds` pass from one call of `follow` or `rest` to the next.
  explicit NoteFollower(float seconds) : seconds_(seconds) {}

  void follow(float pitch, MusicalKey key) noexcept;
  void rest() noexcept { rested_ += seconds_; }

  // The semitones from the lead as it is sung, to the lead as it should sound, and to a voice.
  // Both leave its vibrato and its slides as they are.
  float correction(float amount) const noexcept { return -amount * centre_; }
  float interval(MusicalKey key, int steps, float amount) const noexcept;

 private:
  void choose_note(float pitch, MusicalKey key) noexcept;
  void find_accidental(float pitch, MusicalKey key) noexcept;
  void start_note(int note) noexcept;

  float seconds_;
  float rested_ = 1;
  float sung_ = 0;    // seconds since the last rest
  float recent_ = 0;  // the pitch of a moment ago
  float since_leap_ = 0;
  float evidence_ = 0;  // for another note, in semitones times seconds
  int note_ = 0;
  float centre_ = 0;    // of the lead's pitch, from `note_`
  float weight_ = 0;    // of all that `centre_` is the mean of
  float drift_ = 0;     // of the pitch from `centre_`
  int accidental_ = 0;  // from `note_` to a note outside the key that the lead holds
  float level_pitch_ = 0;
  float level_time_ = 0;  // for which the pitch has stayed near that
};

}  // namespace sackbut::dsp
