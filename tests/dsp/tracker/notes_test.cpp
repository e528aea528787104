#include <gmock/gmock.h>

#include <limits>

#include "dsp/kernels/check/pitch_cases.h"
#include "tests/dsp/tracker/listener.h"
#include "tests/support/guard.h"
#include "tests/support/kernel_check.h"

namespace sackbut::test::tracker {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

Samples phrase(double gain = 0.1, double rate = kRate) {
  return joined({rest(0.1, rate), tone(46, 0.3, gain, rate), rest(0.1, rate),
                 tone(58, 0.3, gain, rate), tone(57, 0.3, gain, rate), tone(65, 0.3, gain, rate),
                 rest(0.2, rate)});
}

// With 2 s of silence, in which reflections die away by 60 dB in 2.5 s.
Samples in_a_hall(const Samples& dry, std::uint32_t seed) {
  const Samples sizes = white_noise(0.05, 400 / kRate, kRate, seed);
  Samples wet = joined({dry, rest(2)});
  for (std::size_t reflection = 0; reflection < sizes.size(); ++reflection) {
    const auto order = static_cast<double>(reflection);
    const double seconds = 0.012 + order * 0.0048 + 0.002 * std::sin(order * order);
    const auto size = static_cast<float>(sizes[reflection] * std::pow(10, -3 * seconds / 2.5));
    const auto delay = static_cast<std::size_t>(seconds * kRate);
    for (std::size_t index = 0; index < dry.size(); ++index)
      wet[delay + index] += size * dry[index];
  }
  return wet;
}

auto is_the_phrase() { return ElementsAre(46, 58, 57, 65); }

class EitherMethod : public testing::TestWithParam<float> {
 protected:
  static Listener::Setting method() { return {"method", GetParam()}; }
};

INSTANTIATE_TEST_SUITE_P(Tracker, EitherMethod, testing::Values(0, 1), [](const auto& test) {
  return std::string(dsp::kTrackerMethodNames[test.index]);
});

TEST_P(EitherMethod, FindsEveryNoteOfTheRange) {
  for (int key = 28; key <= 107; ++key) {
    Listener listener({method()});
    listener.hear(joined({rest(0.02), tone(key, 0.25), rest(0.15)}));
    EXPECT_THAT(listener.keys(), ElementsAre(key));
    EXPECT_TRUE(listener.notes_are_paired()) << key;
  }
}

TEST_P(EitherMethod, WorksAtAnyRate) {
  for (const double rate : {8000, 22050, 44100, 96000, 192000}) {
    const auto window = static_cast<float>(std::min(0.085 * rate, 10000.0));
    Listener listener({method(), {"window", window}}, rate);
    EXPECT_THAT(listener.hear(phrase(0.1, rate)).keys(), is_the_phrase()) << rate;
  }
}

TEST_P(EitherMethod, WorksQuietHotClippedAndOffset) {
  EXPECT_THAT(Listener({method()}).hear(phrase(0.002)).keys(), is_the_phrase());
  EXPECT_THAT(Listener({method()}).hear(phrase(2)).keys(), is_the_phrase());
  Samples clipped = phrase(1.5);
  for (float& sample : clipped) sample = std::clamp(sample, -1.0f, 1.0f);
  EXPECT_THAT(Listener({method()}).hear(clipped).keys(), is_the_phrase());
  const Samples offset = mixed(phrase(0.02), Samples(phrase().size(), 0.4f));
  EXPECT_THAT(Listener({method()}).hear(offset).keys(), is_the_phrase());
}

TEST_P(EitherMethod, RecoversFromSamplesThatAreNoNumbers) {
  using Limits = std::numeric_limits<float>;
  const Samples broken = {Limits::quiet_NaN(), Limits::infinity(), -Limits::max()};
  EXPECT_THAT(Listener({method()}).hear(joined({broken, rest(0.3), phrase()})).keys(),
              is_the_phrase());
}

TEST_P(EitherMethod, SendsNothingForSilenceHissBreathOrHum) {
  EXPECT_THAT(Listener({method()}).hear(rest(1)).events(), IsEmpty());
  EXPECT_THAT(Listener({method()}).hear(white_noise(0.3, 3, kRate)).events(), IsEmpty());
  Samples breath = white_noise(0.3, 3, kRate, 2);
  float low = 0;
  for (std::size_t index = 0; index < breath.size(); ++index) {
    low += 0.05f * (breath[index] - low);
    breath[index] = low * std::max(std::sin(static_cast<float>(index) / 6000), 0.0f);
  }
  EXPECT_THAT(Listener({method()}).hear(breath).events(), IsEmpty());
  for (const double mains : {50.0, 60.0, 49.95, 60.04}) {
    for (const double gain : {0.003, 0.05}) {
      const Samples hum = mixed(sine(mains, gain, 2, kRate), white_noise(1e-4, 2, kRate));
      const Samples buzz = mixed(mixed(hum, sine(2 * mains, gain / 2, 2, kRate)),
                                 sine(3 * mains, gain / 2, 2, kRate));
      EXPECT_THAT(Listener({method()}).hear(hum).keys(), IsEmpty()) << mains << ' ' << gain;
      EXPECT_THAT(Listener({method()}).hear(buzz).keys(), IsEmpty()) << mains << ' ' << gain;
    }
  }
}

TEST_P(EitherMethod, PlaysOverHum) {
  Listener listener({method()});
  listener.hear(mixed(phrase(), sine(50, 0.005, 2, kRate)));
  EXPECT_THAT(listener.keys(), is_the_phrase());
  EXPECT_TRUE(listener.notes_are_paired());
}

TEST_P(EitherMethod, RetriggersTonguedAndPickedNotes) {
  const Samples tongued = joined({tone(53, 0.15), rest(0.025)});
  EXPECT_THAT(Listener({method()}).hear(joined({tongued, tongued, tongued})).keys(),
              ElementsAre(53, 53, 53));
  Samples picked = tone(52, 0.25);
  for (std::size_t index = 0; index < picked.size(); ++index)
    picked[index] *= std::exp(-6 * static_cast<float>(index) / float{kRate});
  EXPECT_THAT(Listener({method()}).hear(joined({picked, picked, picked})).keys(),
              ElementsAre(52, 52, 52));
}

TEST_P(EitherMethod, TakesVibratoForOneNote) {
  for (const int key : {45, 57, 69, 81}) {
    for (const double depth : {0.3, 0.5, 0.7}) {
      const auto pitch = [=](double time) {
        return key + depth * std::min(time / 0.3, 1.0) * std::sin(35 * time);
      };
      EXPECT_THAT(Listener({method()}).hear(tone(pitch, 1.5)).keys(), ElementsAre(key)) << depth;
    }
  }
}

TEST_P(EitherMethod, GivesTheSameEventsAtAnyPeriod) {
  const auto events_at = [](std::size_t period) {
    const Samples sound = joined({phrase(), rest(1.6), phrase()});  // it sleeps in between
    return Listener({method(), {"bend", 1}, {"expression", 11}}).hear(sound, period).events();
  };
  const auto expected = events_at(dsp::kMaxBlock);
  ASSERT_GT(expected.size(), 30U);
  for (const std::size_t period : {1, 17, 64}) EXPECT_EQ(events_at(period), expected) << period;
}

TEST_P(EitherMethod, NeedsNoSoundAfterAnEventsTime) {
  const Samples sound = phrase();
  const auto notes = Listener({method()}).hear(sound).all(midi::Type::note_on);
  ASSERT_EQ(notes.size(), 4U);
  for (const midi::Event& note : notes) {
    EXPECT_EQ(Listener({method()}).hear(View(sound).first(note.frame + 1)).events().back(), note);
  }
}

TEST_P(EitherMethod, KeepsToItsRangeAndGate) {
  const auto keys_with = [](Listener::Setting setting) {
    return Listener({method(), setting}).hear(phrase()).keys();
  };
  EXPECT_THAT(keys_with({"min_freq", 220}), ElementsAre(58, 57, 65));
  EXPECT_THAT(keys_with({"max_freq", 233}), ElementsAre(46, 58, 57));
  EXPECT_THAT(keys_with({"gate", -23}), is_the_phrase());
  EXPECT_THAT(keys_with({"gate", -17}), IsEmpty());
  EXPECT_THAT(keys_with({"transpose", -12}), ElementsAre(34, 46, 45, 53));
  EXPECT_THAT(keys_with({"reference", 415}), ElementsAre(47, 59, 58, 66));
}

TEST_P(EitherMethod, WakesAsQuicklyAfterLongHiss) {
  const auto delay_after = [](double seconds) {
    const Samples sound = joined({rest(seconds), tone(58, 0.3)});
    const auto notes = Listener({method()})
                           .hear(mixed(sound, white_noise(2e-4, seconds + 0.3, kRate)))
                           .all(midi::Type::note_on);
    EXPECT_EQ(notes.size(), 1U);
    EXPECT_EQ(notes.at(0).number, 58);
    return notes[0].frame / kRate - seconds;
  };
  EXPECT_NEAR(delay_after(5), delay_after(0.5), 0.009);
}

TEST_P(EitherMethod, NeverSendsWhatItHeardUnderTheGate) {
  const Samples sound = joined({tone(50, 1.2, 0.003), rest(0.3), tone(65, 0.3, 0.3)});
  EXPECT_THAT(Listener({method(), {"gate", -30}}).hear(sound).keys(), ElementsAre(65));
}

TEST_P(EitherMethod, WaitsLongerWithMorePatience) {
  const auto pitch = [](double time) { return 53 - 0.8 * std::exp(-time / 0.02); };
  const Samples sound = joined({rest(0.1), tone(pitch, 0.4)});
  std::uint32_t last = 0;
  for (const float patience : {0.0f, 0.5f, 1.0f}) {
    const auto notes =
        Listener({method(), {"patience", patience}}).hear(sound).all(midi::Type::note_on);
    ASSERT_FALSE(notes.empty());
    EXPECT_GT(notes[0].frame, last) << patience;
    EXPECT_EQ(notes.back().number, 53);
    last = notes[0].frame;
  }
}

TEST_P(EitherMethod, DropsAChangeThatIsShorterThanHold) {
  const Samples sound = joined({tone(60, 0.4), tone(64, 0.13), tone(60, 0.4), tone(67, 0.4)});
  EXPECT_THAT(Listener({method()}).hear(sound).keys(), ElementsAre(60, 64, 60, 67));
  EXPECT_THAT(Listener({method(), {"hold", 0.2f}}).hear(sound).keys(), ElementsAre(60, 67));
}

TEST_P(EitherMethod, EndsItsNoteWhenASettingChanges) {
  const Samples sound = joined({tone(60, 0.8), rest(0.2)});
  const Listener::Setting changes[] = {{"enabled", 0}, {"transpose", 5},
                                       {"channel", 9}, {"synth", 2},
                                       {"gate", 0},    {"method", 1 - GetParam()}};
  for (const auto& [name, value] : changes) {
    Listener listener({method()});
    listener.hear(between(sound, 0, 0.4, kRate)).set(name, value);
    listener.hear(between(sound, 0.4, 1, kRate));
    EXPECT_TRUE(listener.notes_are_paired()) << name;
    const midi::Event last = listener.all(midi::Type::note_on).back();
    EXPECT_EQ(last.number, name == "transpose" ? 65 : 60) << name;
    EXPECT_EQ(last.channel, name == "channel" ? 8 : 0) << name;
  }
}

TEST_P(EitherMethod, RemembersNothingFromBeforeItWasSwitchedOff) {
  Listener listener({method()});
  listener.hear(tone(60, 0.3)).set("enabled", 0).hear(tone(62, 0.3));
  EXPECT_EQ(listener.tracker().reading().hertz, 0);
  listener.set("enabled", 1).hear(white_noise(1e-4, 0.3, kRate));
  EXPECT_THAT(listener.keys(), ElementsAre(60));
}

TEST_P(EitherMethod, DoesNothingForbiddenOnTheAudioThread) {
  const Samples sound = phrase();
  dsp::Tracker tracker(kRate);
  midi::EventList events(4096);
  const auto set = [&](std::string_view name, float value) {
    tracker.set(dsp::index_of(dsp::kTrackerParameters, name), value, 0, events);
  };
  const auto play = [&] {
    set("method", GetParam());
    set("bend", 2);
    set("expression", 2);
    for (std::size_t start = 0; start + 64 < sound.size(); start += 64) {
      if (start % 640 == 0) set("window", static_cast<float>(100 + start % 9901));
      tracker.process(View(sound).subspan(start, 64), 0, events);
    }
    set("enabled", 0);
  };
  EXPECT_EQ(forbidden_call_in(play), "");
  EXPECT_FALSE(events.events().empty());
}

TEST(Tracker, AnswersACleanAttackWithinFourPeriods) {
  for (const int key : {34, 46, 58, 70}) {
    const auto notes =
        Listener().hear(joined({rest(0.1), tone(key, 0.2)})).all(midi::Type::note_on);
    ASSERT_EQ(notes.size(), 1U);
    EXPECT_LT(notes[0].frame / kRate - 0.1, 0.012 + 4 / dsp::hertz_from_pitch(key)) << key;
  }
}

TEST(Tracker, IgnoresAFingerOnTheNextFretButNotASoftNote) {
  const Samples fretted =
      joined({tone(59, 0.15, 0.2), tone(60, 0.03, 0.008), rest(0.04), tone(60, 0.2, 0.2)});
  EXPECT_THAT(Listener().hear(fretted).keys(), ElementsAre(59, 60));
  const auto notes =
      Listener().hear(joined({tone(59, 0.3, 0.2), tone(62, 0.3, 0.012)})).all(midi::Type::note_on);
  ASSERT_EQ(notes.size(), 2U);
  EXPECT_LT(notes[1].frame / kRate, 0.3 + 0.08);
}

TEST(Tracker, DoesNotSendANoteAgainForItsEcho) {
  for (const int key : {41, 46, 53, 58, 65, 72, 79, 84}) {
    const Samples sound = in_a_hall(joined({rest(0.1), tone(key, 0.7)}), key);
    EXPECT_THAT(Listener().hear(sound).keys(), ElementsAre(key));
  }
}

TEST(Tracker, HearsASofterNoteInTheEchoOfTheSame) {
  for (const int key : {46, 58, 72}) {
    const Samples dry = joined({rest(0.1), tone(key, 0.5, 0.2), rest(0.4), tone(key, 0.3, 0.06)});
    const auto notes = Listener().hear(in_a_hall(dry, key)).all(midi::Type::note_on);
    ASSERT_EQ(notes.size(), 2U) << key;
    EXPECT_NEAR(notes[1].frame / kRate, 1.03, 0.03) << key;
  }
}

TEST(Tracker, IgnoresTheBandInItsRestsButNotItsOwnSoftNotes) {
  Samples band = rest(4.4);
  for (const double pitch : {43, 62, 71}) {
    const auto line = [pitch](double time) { return pitch + static_cast<int>(time / 0.45) % 3; };
    band = mixed(band, tone(line, 4.4, pitch == 62 ? 0.035 : 0.012));
  }
  const auto solo = [](double last_gain) {
    return joined({tone(55, 0.6, 0.2), tone(57, 0.6, 0.2), rest(1.2), tone(52, 0.6, 0.2), rest(1),
                   tone(59, 0.4, last_gain)});
  };
  ASSERT_GT(Listener().hear(band).keys().size(), 3U);
  EXPECT_THAT(Listener().hear(mixed(solo(0.2), band)).keys(), ElementsAre(55, 57, 52, 59));
  EXPECT_THAT(Listener().hear(solo(0.01)).keys(), ElementsAre(55, 57, 52, 59));
}

TEST(Tracker, AKnockDoesNotSilenceAHeldNote) {
  for (const int key : {46, 57, 70}) {
    Samples sound = tone(key, 0.9, 0.012);
    std::fill_n(&sound[static_cast<std::size_t>(0.3 * kRate)], 24, 1.0f);
    Listener listener;
    listener.hear(sound);
    EXPECT_THAT(listener.keys(), testing::Each(key));
    ASSERT_FALSE(listener.events().empty());
    EXPECT_EQ(listener.events().back().type, midi::Type::note_on) << key;
    EXPECT_LT(listener.events().back().frame / kRate, 0.55) << key;
  }
}

TEST(Tracker, TakesUpAFortePianoAgain) {
  for (const int key : {46, 65}) {
    Samples sound = tone(key, 1.2, 0.2);
    for (std::size_t index = 0; index < sound.size(); ++index) {
      const double since_drop = std::max(static_cast<double>(index) / kRate - 0.3, 0.0);
      sound[index] *= static_cast<float>(0.1 + 0.9 * std::exp(-since_drop / 0.01));
    }
    const auto offs = Listener().hear(joined({sound, rest(0.2)})).all(midi::Type::note_off);
    ASSERT_FALSE(offs.empty());
    EXPECT_GT(offs.back().frame / kRate, 1.19) << key;
  }
}

TEST(Tracker, WaitsForAQuickScoopAndCorrectsASlowOne) {
  for (const int key : {43, 50, 58, 65}) {
    const auto keys_for = [key](double depth, double seconds) {
      const auto pitch = [=](double time) { return key + depth * std::exp(-time / seconds); };
      return Listener().hear(joined({rest(0.1), tone(pitch, 0.4)})).keys();
    };
    EXPECT_THAT(keys_for(-1, 0.02), ElementsAre(key));
    EXPECT_THAT(keys_for(1, 0.02), ElementsAre(key));
    EXPECT_THAT(keys_for(-1.5, 0.03), testing::AnyOf(ElementsAre(key), ElementsAre(key - 1, key)));
  }
}

TEST(Tracker, TheHarmonicMethodFollowsItsWindowAndThreshold) {
  const auto first_note = [](Listener::Setting setting, const Samples& sound) {
    return Listener({{"method", 1}, setting}).hear(sound).all(midi::Type::note_on).at(0);
  };
  EXPECT_LT(first_note({"window", 1024}, tone(69, 0.4)).frame + 2000,
            first_note({"window", 10000}, tone(69, 0.4)).frame);
  const Samples weak_root = mixed(sine(220, 0.02, 0.4, kRate), sine(440, 0.1, 0.4, kRate));
  EXPECT_EQ(first_note({"peak_threshold", 0.33f}, weak_root).number, 69);
  EXPECT_EQ(first_note({"peak_threshold", 0.1f}, weak_root).number, 57);
}

TEST(Tracker, EveryKernelAgreesWithC) {
  for (const dsp::KernelCase& kernel : dsp::pitch_kernel_cases())
    EXPECT_EQ(check_kernel(kernel), "");
  Listener listener;
  const Samples sound = phrase();
  const std::vector<dsp::Isa> isas = dsp::supported_isas();
  for (std::size_t block = 0; 100 * (block + 1) <= sound.size(); ++block) {
    listener.tracker().use_isa(isas[block % isas.size()]);
    listener.hear(View(sound).subspan(100 * block, 100));
  }
  EXPECT_THAT(listener.keys(), is_the_phrase());
}

}  // namespace
}  // namespace sackbut::test::tracker
