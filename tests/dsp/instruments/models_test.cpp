// The catalogue, the controller numbers, and the two unpitched models.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <optional>
#include <set>

#include "tests/dsp/instruments/each_model.h"

namespace sackbut::test {
namespace {

std::vector<std::string_view> model_names(bool only_pitched) {
  std::vector<std::string_view> names;
  for (const dsp::ModelType& type : dsp::model_types()) {
    if (type.pitched || !only_pitched) names.push_back(type.name);
  }
  return names;
}

std::string named_after_model(const testing::TestParamInfo<std::string_view>& info) {
  return std::string(info.param);
}

INSTANTIATE_TEST_SUITE_P(Stk, EveryModel, testing::ValuesIn(model_names(false)), named_after_model);
INSTANTIATE_TEST_SUITE_P(Stk, PitchedModel, testing::ValuesIn(model_names(true)),
                         named_after_model);

// The centre of a percussive sound's power, in hertz.
double centre_of(View sound, double rate) {
  Samples padded(sound.size());  // this puts the attack where the window is open
  padded.insert(padded.end(), sound.begin(), sound.end());
  const std::vector<double> bins = spectrum(padded);
  double power = 0;
  double moment = 0;
  for (std::size_t bin = 0; bin < bins.size(); ++bin) {
    power += bins[bin] * bins[bin];
    moment += bins[bin] * bins[bin] * static_cast<double>(bin);
  }
  return moment / power * rate / static_cast<double>(padded.size());
}

TEST(Models, OnlyTheDrumsAndShakersAreUnpitched) {
  for (const dsp::ModelType& type : dsp::model_types()) {
    EXPECT_EQ(type.pitched, type.name != "drummer" && type.name != "shakers") << type.name;
  }
}

TEST_P(EveryModel, GivesEachControlItsOwnNumber) {
  EXPECT_EQ(std::set(type().controllers.begin(), type().controllers.end()).size(),
            type().controls.size());
}

TEST_P(EveryModel, HasNoControlThatDoesNothing) {
  for (const dsp::Parameter& control : type().controls) {
    const auto take = [&](float setting) {
      ModelPlayer player(type());
      // Some controls act only once another is turned up, and some only as they move.
      for (const dsp::Parameter& other : type().controls) {
        if (other.name != "phoneme") player.set(other.name, 0.4f);
      }
      player.set(control.name, setting);
      Samples sound = player.note(60, 0.6f, 0.1);
      player.set(control.name, 0.4f);
      const Samples after = player.play(0.05);
      sound.insert(sound.end(), after.begin(), after.end());
      return sound;
    };
    EXPECT_GT(peak_difference(take(0.4f), take(0.9f)), 1e-3) << control.name;
  }
}

TEST(Models, MissingWaveFilesNameThePackageAndSpareTheRest) {
  std::set<std::string_view> refused;
  for (const dsp::ModelType& type : dsp::model_types()) {
    try {
      dsp::make_model(type, 48000, 2, "/no/such/folder");
    } catch (const std::runtime_error& error) {
      EXPECT_THAT(error.what(), testing::HasSubstr("install the package stk"));
      refused.insert(type.name);
    }
  }
  EXPECT_THAT(refused, testing::UnorderedElementsAre(
                           "mandolin", "rhodey", "wurley", "tubebell", "hevymetl", "percflut",
                           "beethree", "moog", "fmvoices", "voicform", "drummer", "modalbar"));
  EXPECT_GT(peak(ModelPlayer(model_called("rhodey")).note(60, 0.8f, 0.05)), 0.05);
}

TEST(Mandolin, StrumsAHeldNoteUntilItIsReleasedOrCut) {
  ModelPlayer player(model_called("mandolin"));
  const auto level_a_second_later = [&] { return rms(View(player.play(1.1)).last(4800)); };
  player.start(67, 0.8f);
  const double picked_once = level_a_second_later();
  player.control(1090, 127);
  EXPECT_GT(level_a_second_later(), 4 * picked_once);
  player.instrument->release(0);
  EXPECT_EQ(level_a_second_later(), 0);
  player.note(67, 0.8f, 0.075);  // the next stroke falls within the cut
  player.instrument->cut(0);
  EXPECT_EQ(level_a_second_later(), 0);
}

TEST(Drummer, FollowsTheGeneralMidiKeyMap) {
  ModelPlayer player(model_called("drummer"));
  const auto hit = [&](int key) { return player.note(static_cast<float>(key), 1, 0.2); };
  const auto centre = [&](int key) { return centre_of(hit(key), player.rate); };
  EXPECT_LT(centre(36), 150) << "bass drum";
  EXPECT_GT(centre(38), 2 * centre(36)) << "snare";
  for (const int cymbal : {42, 46, 49, 51, 54}) EXPECT_GT(centre(cymbal), 2000) << cymbal;
  std::vector<double> toms;
  for (const int tom : {41, 43, 45, 47, 48, 50}) {
    toms.push_back(strongest_frequency(hit(tom), 40, 400, player.rate));
  }
  EXPECT_TRUE(std::ranges::is_sorted(toms)) << testing::PrintToString(toms);
  for (const int high : {60, 63, 65, 67, 76}) EXPECT_GT(centre(high), centre(high + 1)) << high;
}

TEST(Drummer, SoundsOnEveryKeyAndEndsByItself) {
  ModelPlayer player(model_called("drummer"));
  for (int key = 0; key < 128; key += key < 34 || key > 81 ? 7 : 1) {
    EXPECT_GT(peak(player.note(static_cast<float>(key), 0.8f, 0.05)), 0.1) << key;
  }
  player.note(49, 1, 1.5);
  EXPECT_FALSE(player.instrument->sounding(0));
}

TEST(Drummer, RingsOnAfterTheKeyIsLiftedUntilTheHiHatCloses) {
  ModelPlayer player(model_called("drummer"), 48000, 2);
  player.start(46, 1, 0);
  player.instrument->release(0);
  player.start(38, 0.01f, 1);
  player.play(0.1);
  EXPECT_GT(peak(player.play(0.02)), 0.02);
  player.start(42, 0.01f, 1);
  player.play(0.01);
  EXPECT_LT(peak(player.play(0.02)), 0.001);
}

TEST(Shakers, TheCabasaStillRattlesWithTheMostObjects) {
  ModelPlayer player(model_called("shakers"));
  player.control(dsp::kShakerKindController, 1);
  player.set("objects", 1);
  EXPECT_GT(decibels(rms(player.note(60, 0.8f, 0.2))), -30);
}

TEST(Shakers, TheKeyChoosesTheKindUntilTheControllerDoes) {
  const auto shake = [](float key, std::optional<float> kind) {
    ModelPlayer player(model_called("shakers"));
    if (kind) player.control(dsp::kShakerKindController, *kind);
    return player.note(key, 0.8f, 0.2);
  };
  Samples previous = shake(64 + 22, {});
  for (int index = 0; index < 23; ++index) {
    const auto kind = static_cast<float>(index);
    const Samples by_key = shake(64 + kind, {});
    EXPECT_GT(peak(by_key), 0.1) << kind;
    EXPECT_GT(peak_difference(by_key, previous), 0.01) << kind;
    EXPECT_EQ(peak_difference(by_key, shake(80, kind)), 0) << kind;
    previous = by_key;
  }
}

}  // namespace
}  // namespace sackbut::test
