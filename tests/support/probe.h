#pragma once

#include <jack/types.h>

#include <atomic>
#include <string>
#include <vector>

#include "midi/event.h"
#include "tests/support/measure.h"

namespace sackbut::test {

struct RawMidi {
  std::uint32_t frame = 0;
  std::vector<std::uint8_t> bytes;

  bool operator==(const RawMidi&) const = default;
};

struct Recording {
  Samples left, right;
  std::vector<RawMidi> midi;

  std::vector<midi::Event> events() const;
};

// Two JACK clients around the daemon, one that plays and one that records, so that both see the
// same cycle. Their ports are NAME-play:audio and :midi, and NAME-record:left, :right and :midi.
// libjack serves one server at a time: let every probe go before making one on a restarted server.
class Probe {
 public:
  // Wires itself to the daemon's midi_in, midi_out and outputs, and `audio` to the named input.
  explicit Probe(const std::string& server, const std::string& audio_to = "mic_in",
                 const std::string& daemon = "sackbut", const std::string& name = "probe");
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;
  ~Probe();

  double rate() const;

  // Frames count from the cycle in which it starts.
  void start(double seconds, Samples audio = {}, std::vector<RawMidi> midi = {});
  double seconds_done() const;
  Recording finish();
  // Cuts a long recording short, this much sound from now.
  Recording finish_after(double seconds);

  Recording record(double seconds, Samples audio = {}, std::vector<RawMidi> midi = {}) {
    start(seconds, std::move(audio), std::move(midi));
    return finish();
  }

 private:
  void play_cycle(jack_nframes_t frames);
  void record_cycle(jack_nframes_t frames);

  jack_client_t *player_ = nullptr, *recorder_ = nullptr;
  jack_port_t *audio_out_ = nullptr, *midi_out_ = nullptr, *left_in_ = nullptr,
              *right_in_ = nullptr, *midi_in_ = nullptr;
  Samples audio_;
  std::vector<RawMidi> midi_;
  Recording recording_;
  std::atomic<bool> rolling_ = false;
  std::atomic<std::size_t> length_ = 0, played_ = 0, recorded_ = 0;
};

}  // namespace sackbut::test
