// Phrases on instruments of FluidR3 that scripts/train-tracker leaves out. Times count from the
// MIDI note-on, so they include the slow start of each sample.
#include <gmock/gmock.h>

#include <algorithm>
#include <iostream>
#include <iterator>
#include <random>
#include <sstream>

#include "midi/files/midi_file.h"
#include "tests/dsp/tracker/listener.h"
#include "tests/dsp/tracker/sound_font.h"

namespace sackbut::test::tracker {
namespace {

struct Instrument {
  int program, lowest, highest;
};
constexpr Instrument kTrombone{57, 40, 72}, kTrumpet{56, 54, 82}, kSax{65, 50, 80},
    kClarinet{71, 50, 86}, kGuitar{26, 40, 80}, kBass{33, 28, 55};

struct Phrase {
  Samples sound;
  std::string labels = "onset_s,midi\n";
};

struct Accuracy {
  double f1 = 0, milliseconds = 0;
};

class TrackerAccuracy : public testing::Test {
 protected:
  static constexpr int kFontRate = 44100;

  Phrase play(const Instrument& instrument, float cents = 0) const {
    std::mt19937 random(static_cast<unsigned>(instrument.program));
    const auto roll = [&](int low, int high) {
      return low + static_cast<int>(random() % static_cast<unsigned>(high - low + 1));
    };
    midi::Score score;
    const auto add = [&](midi::Type type, int number, float value) {
      score.events.push_back({score.length, {0, type, 0, static_cast<float>(number), value}});
    };
    add(midi::Type::program, instrument.program, 0);
    Phrase phrase;
    int key = (instrument.lowest + instrument.highest) / 2;
    score.length = 0.3;
    for (int count = 0; count < 50; ++count) {
      key = roll(std::max(key - 7, instrument.lowest), std::min(key + 7, instrument.highest));
      phrase.labels += std::to_string(score.length) + ',' + std::to_string(key) + '\n';
      if (cents != 0) add(midi::Type::bend, 0, (cents + static_cast<float>(roll(-20, 20))) / 200);
      add(midi::Type::note_on, key, static_cast<float>(roll(70, 115)));
      score.length += roll(150, 400) / 1000.0;
      add(midi::Type::note_off, key, 64);
      score.length += roll(20, 200) / 1000.0;
    }
    const auto bytes = midi::write_midi_file(score);
    const Audio audio = through_fluidsynth(box_.write("phrase.mid", {bytes.begin(), bytes.end()}));
    phrase.sound = mixed(audio.channels.at(0), audio.channels.at(1));
    for (float& sample : phrase.sound) sample /= 2;
    return phrase;
  }

  Accuracy measure(const Phrase& phrase, const Words& options = {}) const {
    box_.write("scored/phrase.csv", phrase.labels);
    write_audio(box_ / "scored/phrase.wav", {{phrase.sound}, kFontRate});
    Words words = {source_file("scripts/score-tracker"), box_ / "scored", "--"};
    words.insert(words.end(), options.begin(), options.end());
    const Result result = run(words, {"SACKBUT=" + program().string()});
    std::istringstream table(result.out.substr(result.out.find("\n.") + 2));
    Accuracy accuracy;
    std::string skipped;
    EXPECT_TRUE(table >> accuracy.f1 >> skipped >> skipped >> skipped >> accuracy.milliseconds)
        << result.out << result.err;
    std::cout << result.out;
    return accuracy;
  }

  Sandbox box_;
};

TEST_F(TrackerAccuracy, HoldsOnEachInstrument) {
  const std::pair<Instrument, double> latencies[] = {{kTrombone, 58}, {kTrumpet, 33}, {kSax, 36},
                                                     {kClarinet, 18}, {kGuitar, 21},  {kBass, 40}};
  for (const auto& [instrument, most_milliseconds] : latencies) {
    const Accuracy accuracy = measure(play(instrument));
    EXPECT_GE(accuracy.f1, 0.98) << instrument.program;
    EXPECT_LE(accuracy.milliseconds, most_milliseconds) << instrument.program;
  }
}

// Another run of the training gets a few other notes wrong. Over 300 of them that evens out.
// One sample of the tenor saxophone sounds an octave low for 150 ms, which costs 0.04 of the mean.
TEST_F(TrackerAccuracy, HoldsOnSixMoreInstrumentsTogether) {
  const Instrument instruments[] = {{24, 40, 76}, {32, 28, 55}, {40, 55, 88},
                                    {58, 29, 58}, {66, 44, 75}, {73, 60, 93}};
  Accuracy mean;
  for (const Instrument& instrument : instruments) {
    const Accuracy accuracy = measure(play(instrument));
    mean.f1 += accuracy.f1 / std::size(instruments);
    mean.milliseconds += accuracy.milliseconds / std::size(instruments);
  }
  EXPECT_GE(mean.f1, 0.94);
  EXPECT_LE(mean.milliseconds, 42);
}

TEST_F(TrackerAccuracy, HoldsOutOfTune) {
  const Phrase phrase = play(kTrumpet, 35);
  const double following = measure(phrase).f1;
  EXPECT_GE(following, 0.93);
  EXPECT_GE(measure(phrase, {"--hindsight"}).f1, 0.96);
  // Those notes all begin under 50 cents sharp, so it takes more to show what following gains.
  const Words fixed = {"--set", "/tracker/follow_tuning=off"};
  EXPECT_GE(following, measure(phrase, fixed).f1);
  const Phrase sharper = play(kTrumpet, 45);
  EXPECT_GE(measure(sharper).f1, std::max(0.93, measure(sharper, fixed).f1 + 0.03));
}

TEST_F(TrackerAccuracy, HoldsWithABandSpillingIn) {
  Phrase phrase = play(kTrombone);
  const auto size_of = [](const Samples& sound) { return static_cast<float>(rms(sound)); };
  const float each = size_of(phrase.sound) * dsp::gain_from_decibels(-12) / std::sqrt(3.0f);
  for (const Instrument& other : {kSax, kGuitar, kBass}) {
    Samples spill = play(other).sound;
    const float gain = each / size_of(spill);
    for (float& sample : spill) sample *= gain;
    phrase.sound = mixed(phrase.sound, spill);
  }
  EXPECT_GE(measure(phrase).f1, 0.95);
  EXPECT_GE(measure(phrase, {"--hindsight"}).f1, 0.96);
}

}  // namespace
}  // namespace sackbut::test::tracker
