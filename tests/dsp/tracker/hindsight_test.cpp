#include <gmock/gmock.h>

#include "dsp/tracker/hindsight/hindsight_tracker.h"
#include "midi/files/score.h"
#include "tests/dsp/tracker/listener.h"

namespace sackbut::test::tracker {
namespace {

using testing::ElementsAre;

// What the tracker makes of a whole file.
class Hindsight {
 public:
  explicit Hindsight(View sound, std::initializer_list<Listener::Setting> changes = {},
                     dsp::MusicalKey key = {}, double rate = kRate) {
    dsp::TrackerSettings settings;
    for (const auto& [name, value] : changes)
      settings.set(dsp::index_of(dsp::kTrackerParameters, name), value);
    const auto keep = [this](double seconds, const midi::Event& event) {
      events_.push_back({seconds, event});
    };
    dsp::HindsightTracker tracker(rate, settings, key, dsp::best_isa(),
                                  {keep, [](double, float) {}});
    const dsp::FlushDenormals flush;
    tracker.listen(sound);
    sent_early_ = events_.size();
    tracker.finish();
    EXPECT_TRUE(std::ranges::is_sorted(events_, {}, &midi::TimedEvent::seconds));
    EXPECT_EQ(all(midi::Type::note_on).size(), all(midi::Type::note_off).size());
  }

  std::vector<midi::TimedEvent> all(midi::Type type) const {
    std::vector<midi::TimedEvent> found = events_;
    std::erase_if(found, [type](const midi::TimedEvent& each) { return each.event.type != type; });
    return found;
  }

  std::vector<int> keys() const {
    std::vector<int> found;
    for (const auto& on : all(midi::Type::note_on))
      found.push_back(static_cast<int>(on.event.number));
    return found;
  }

  // Before the file's end.
  std::size_t sent_early() const { return sent_early_; }

 private:
  std::vector<midi::TimedEvent> events_;
  std::size_t sent_early_ = 0;
};

TEST(TrackerHindsight, DatesNotesByTheirSound) {
  const Hindsight heard(joined({tone(34, 0.3), rest(0.2), tone(53, 0.3), rest(0.03), tone(53, 0.27),
                                tone(81, 0.1), tone(80, 0.3)}));
  ASSERT_THAT(heard.keys(), ElementsAre(34, 53, 53, 81, 80));
  const std::pair<double, double> times[] = {
      {0, 0.3}, {0.5, 0.8}, {0.83, 1.1}, {1.1, 1.2}, {1.2, 1.5}};
  for (std::size_t index = 0; const auto& [onset, offset] : times) {
    EXPECT_NEAR(heard.all(midi::Type::note_on)[index].seconds, onset, index < 3 ? 0.005 : 0.015);
    EXPECT_NEAR(heard.all(midi::Type::note_off)[index++].seconds, offset, 0.03);
  }
}

TEST(TrackerHindsight, AnAttackOnTheNextSemitoneIsPartOfItsNote) {
  for (const int key : {50, 58, 65}) {
    const auto pitch = [key](double time) { return key - 1 / (1 + std::pow(time / 0.06, 4)); };
    const Samples sound = joined({rest(0.1), tone(pitch, 0.4), rest(0.1)});
    ASSERT_EQ(Listener().hear(sound).keys().size(), 2U);
    EXPECT_THAT(Hindsight(sound).keys(), ElementsAre(key));
  }
}

TEST(TrackerHindsight, TellsAWideScoopFromAGraceNote) {
  for (const int key : {43, 53, 62}) {
    const auto keys_of = [](const Contour& pitch) {
      return Hindsight(joined({rest(0.1), tone(pitch, 0.5), rest(0.1)})).keys();
    };
    const auto scoop = [key](double time) { return key + 2 * std::max(1 - time / 0.14, 0.0); };
    EXPECT_THAT(keys_of(scoop), ElementsAre(key));
    const auto grace = [key](double time) { return time < 0.1 ? key + 2 : key; };
    EXPECT_THAT(keys_of(grace), ElementsAre(key + 2, key));
  }
}

TEST(TrackerHindsight, TellsVibratoFromATrill) {
  const auto vibrato = [](double time) { return 62 + 0.7 * std::sin(35 * time); };
  EXPECT_THAT(Hindsight(tone(vibrato, 2)).keys(), ElementsAre(62));
  const auto trill = [](double time) { return 62 + static_cast<int>(time / 0.1) % 2; };
  EXPECT_THAT(Hindsight(tone(trill, 0.7)).keys(), ElementsAre(62, 63, 62, 63, 62, 63, 62));
}

TEST(TrackerHindsight, KnowsTheTuningFromTheFirstNote) {
  Samples sound;
  for (const double pitch : {60.56, 62.33, 64.38, 65.3, 67.4, 69.35})
    sound = joined({sound, tone(pitch, 0.25), rest(0.05)});
  EXPECT_THAT(Hindsight(sound).keys(), ElementsAre(60, 62, 64, 65, 67, 69));
  EXPECT_EQ(Hindsight(sound, {{"follow_tuning", 0}}).keys().at(0), 61);
}

TEST(TrackerHindsight, KeepsToTheSettings) {
  const Samples sound = joined({tone(48, 0.4), tone(61.2, 0.12), tone(72, 0.4, 0.02)});
  EXPECT_THAT(Hindsight(sound, {{"transpose", 2}}).keys(), ElementsAre(50, 63, 74));
  EXPECT_THAT(Hindsight(sound, {{"min_freq", 200}}).keys(), ElementsAre(61, 72));
  EXPECT_THAT(Hindsight(sound, {{"gate", -26}}).keys(), ElementsAre(48, 61));
  EXPECT_THAT(Hindsight(sound, {{"hold", 0.2f}}).keys(), ElementsAre(48, 72));
  const dsp::MusicalKey major{0, 0b101010110101};
  EXPECT_THAT(Hindsight(sound, {{"snap", 1}, {"steps", 2}}, major).keys(),
              ElementsAre(52, 48, 65, 62, 76, 72));
}

TEST(TrackerHindsight, BendsThroughAGlissando) {
  const auto slide = [](double time) { return 58 - 5 * std::clamp(2 * time - 1, 0.0, 1.0); };
  const Hindsight heard(joined({tone(slide, 1.5), rest(0.1)}), {{"bend", 2}});
  EXPECT_THAT(heard.keys(), ElementsAre(58));
  for (const auto& [seconds, bend] : heard.all(midi::Type::bend)) {
    if (seconds > 1.45) break;
    EXPECT_NEAR(58 + 12 * bend.value, slide(seconds), 0.15) << seconds;
  }
  EXPECT_GT(heard.all(midi::Type::bend).size(), 100U);
}

TEST(TrackerHindsight, SendsNothingForNoiseOrHum) {
  for (const Samples& sound :
       {Samples(), rest(0.001), rest(1), white_noise(0.3, 2, kRate), sine(50, 0.05, 2, kRate)})
    EXPECT_THAT(Hindsight(sound).keys(), testing::IsEmpty());
}

// One block ends in a long note, and the next just where a note begins.
TEST(TrackerHindsight, WorksThroughALongFileInBlocksThatLeaveNoSeam) {
  constexpr double kLowRate = 8000;
  const Samples sound =
      joined({rest(12, kLowRate), tone(50, 14, 0.1, kLowRate), rest(12.1, kLowRate),
              tone(55, 0.3, 0.1, kLowRate), tone(57, 0.3, 0.1, kLowRate), rest(6, kLowRate)});
  const Hindsight heard(sound, {}, {}, kLowRate);
  EXPECT_THAT(heard.keys(), ElementsAre(50, 55, 57));
  EXPECT_NEAR(heard.all(midi::Type::note_on).back().seconds, 38.4, 0.015);
  EXPECT_GE(heard.sent_early(), 3U);
}

}  // namespace
}  // namespace sackbut::test::tracker
