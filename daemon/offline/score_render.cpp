#include "daemon/offline/score_render.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "config/control/synth_section.h"
#include "config/library/preset_section.h"
#include "config/song/channel_routes.h"
#include "config/song/song_score.h"
#include "dsp/core/pcm.h"
#include "dsp/soundfont/general_midi.h"
#include "midi/system.h"

namespace sackbut::daemon {
namespace {

std::int64_t frame_of(double seconds, const RenderJob& job) {
  return std::llround(seconds * job.format.rate);
}

// Takes the events before frame `end` off the front, and times them from frame `start`.
void take_due(std::span<const midi::TimedEvent>& events, std::int64_t start, std::int64_t end,
              const RenderJob& job, std::vector<midi::Event>& due) {
  for (due.clear(); !events.empty() && frame_of(events.front().seconds, job) < end;
       events = events.subspan(1)) {
    due.emplace_back(events.front().event).frame =
        static_cast<std::uint32_t>(frame_of(events.front().seconds, job) - start);
  }
}

class ScorePlayer {
 public:
  ScorePlayer(const midi::Score& score, config::Application& app, const RenderJob& job)
      : app_(app),
        job_(job),
        engine_(start_offline(app, job.format.rate)),
        routes_(config::route_channels(score, app.tree())),
        events_(score.events),
        instruments_(score.instruments),
        written_for_one_(!score.written_for.empty()),
        on_fault_(app.failed.add(
            [this](const std::string&, const std::string& reason) { tell_once(reason); })) {
    cast(score);
  }

  std::int64_t position() const { return position_; }
  bool sounding() const { return engine_.sounding() || !events_.empty(); }

  // The next frames, interleaved.
  std::span<double> play(std::size_t frames) {
    left_.resize(frames);
    right_.resize(frames);
    for (std::size_t done = 0; done < frames;) {
      const std::size_t count = gather(frames - done);
      run_in_periods(app_,
                     {.frames = count,
                      .out_left = &left_[done],
                      .out_right = &right_[done],
                      .midi_in = due_,
                      .file_routes = &routes_.synths},
                     job_.period);
      done += count;
      position_ += static_cast<std::int64_t>(count);
    }
    samples_.resize(2 * frames);
    dsp::interleave(left_, right_, samples_.data());
    return samples_;
  }

 private:
  // Collects the events of the coming frames, and stops short of a change of sound, which is made
  // between two cycles so that it falls on its own frame at any period.
  std::size_t gather(std::size_t most) {
    std::int64_t end = position_ + static_cast<std::int64_t>(most);
    for (; !instruments_.empty() && frame_of(instruments_.front().seconds, job_) <= position_;
         instruments_ = instruments_.subspan(1)) {
      change_instruments(instruments_.front());
    }
    if (!instruments_.empty()) end = std::min(end, frame_of(instruments_.front().seconds, job_));
    for (const midi::TimedEvent& timed : events_) {
      const std::int64_t frame = frame_of(timed.seconds, job_);
      if (frame >= end) break;
      if (timed.event.type != midi::Type::program) continue;
      if (frame > position_) end = frame;
      if (frame <= position_) change_program(timed.event);
    }
    app_.poll();
    take_due(events_, position_, end, job_, due_);
    std::erase_if(due_, [this](const midi::Event& event) {
      return event.type == midi::Type::program || is_meant_for_another_instrument(event);
    });
    return static_cast<std::size_t>(end - position_);
  }

  bool may_change(std::size_t synth) {
    if (!job_.follows_score[synth])
      tell_once("synth " + std::to_string(synth + 1) +
                " keeps the sound that you gave it, though the score asks for another");
    return job_.follows_score[synth];
  }

  void change_instruments(const midi::InstrumentChange& change) {
    for (std::size_t synth = 0; synth < dsp::kSynths; ++synth) {
      if (change.names[synth].empty() || !may_change(synth)) continue;
      const std::string fault = config::choose_instrument(app_.tree(), synth, change.names[synth]);
      if (!fault.empty()) tell_once(fault);
    }
  }

  // Where the user has not chosen, a score that names an instrument's controls gets that one.
  void cast(const midi::Score& score) {
    for (const std::string& notice : routes_.notices) tell_once(notice);
    const std::set<std::size_t>& playing = routes_.playing;
    const auto follows = [&](std::size_t synth) { return job_.follows_score[synth]; };
    if (!playing.empty() && std::ranges::all_of(playing, follows) &&
        std::ranges::count(job_.follows_score, false) > 0) {
      tell_once("the score plays synth " + std::to_string(*playing.begin() + 1) +
                ", and none that you gave a sound; '/synth/*/...' sets them all");
    }
    for (const std::size_t synth : playing) {
      if (score.written_for.empty() || !follows(synth)) continue;
      config::choose_instrument(app_.tree(), synth, score.written_for);
      tell_once("the score names the controls of " + score.written_for + ", so it plays on that");
    }
  }

  // To an instrument that does not have them, controllers 2 and 11 are expression. A mandolin's
  // BodySize 0 must not silence the note.
  bool is_meant_for_another_instrument(const midi::Event& event) const {
    const auto controller = static_cast<int>(event.number);
    if (!written_for_one_ || event.type != midi::Type::control ||
        (controller != midi::cc::kBreath && controller != midi::cc::kExpression)) {
      return false;
    }
    const std::size_t synth = config::synths_playing(app_.tree(), event.channel).front();
    const dsp::ModelType* model =
        config::model_of(app_.tree().value(config::synth_address(synth) + "/instrument"));
    return model == nullptr || std::ranges::count(model->controllers, controller) == 0;
  }

  // False unless the synth has a SoundFont that takes program changes for itself.
  bool change_font_program(std::size_t synth, const midi::Event& change) {
    const std::string address = config::synth_address(synth);
    if (!config::is_sound_font(app_.tree().value(address + "/instrument")) ||
        app_.tree().value(address + "/soundfont/midi_programs") == 0)
      return false;
    if (!routes_.synths.at(change.channel)[synth]) return true;
    const auto play = [&](const midi::Event& event) {
      app_.commands().post(dsp::PlayEvent{static_cast<std::uint8_t>(synth), event,
                                          nth(midi::Source::song, event.channel)});
    };
    // A bank select of the same moment has not reached the engine yet.
    for (const auto& [seconds, event] : events_) {
      if (frame_of(seconds, job_) > position_) break;
      if (event.channel == change.channel && is_controller(event, midi::cc::kBankSelect))
        play(event);
    }
    play(change);
    return true;
  }

  void change_program(const midi::Event& event) {
    for (std::size_t synth = 0; synth < dsp::kSynths; ++synth) {
      if (change_font_program(synth, event)) continue;
      if (!routes_.follows_program(app_.tree(), synth, event.channel) || !may_change(synth))
        continue;
      try {
        app_.presets().change_program(synth, static_cast<int>(event.number) + 1);
      } catch (const std::runtime_error& error) {
        tell_once(std::string("a program change is ignored: ") + error.what());
      }
    }
  }

  void tell_once(const std::string& notice) {
    if (told_.insert(notice).second) job_.notify(notice);
  }

  config::Application& app_;
  const RenderJob& job_;
  dsp::Engine& engine_;
  config::ChannelRoutes routes_;
  std::span<const midi::TimedEvent> events_;
  std::span<const midi::InstrumentChange> instruments_;
  bool written_for_one_;
  config::Subscription on_fault_;  // as when the score changes to a font that is missing
  std::int64_t position_ = 0;
  std::vector<midi::Event> due_;
  std::vector<float> left_, right_;
  std::vector<double> samples_;
  std::set<std::string> told_;
};

// Plays every channel on a font, and passes the sound through the input's strip and the pedalboard.
class GeneralMidiPlayer {
 public:
  GeneralMidiPlayer(const midi::Score& score, config::Application& app, const RenderJob& job)
      : app_(app),
        job_(job),
        module_(config::read_sound_font(app.files(), job.sound_font), job.format.rate),
        engine_(start_offline(app, job.format.rate)),
        events_(score.events) {}

  std::int64_t position() const { return position_; }
  bool sounding() const { return module_.sounding() || engine_.sounding() || !events_.empty(); }
  bool missed_drums() const { return module_.missed_drums(); }

  std::span<double> play(std::size_t frames) {
    const std::int64_t end = position_ + static_cast<std::int64_t>(frames);
    std::vector<midi::Event> due;
    take_due(events_, position_, end, job_, due);
    left_.resize(frames);
    right_.resize(frames);
    module_.play(due, {left_.data(), right_.data(), frames});
    run_in_periods(app_, {frames, left_.data(), right_.data(), left_.data(), right_.data()},
                   job_.period);
    position_ = end;
    samples_.resize(2 * frames);
    dsp::interleave(left_, right_, samples_.data());
    return samples_;
  }

 private:
  config::Application& app_;
  const RenderJob& job_;
  dsp::GeneralMidi module_;
  dsp::Engine& engine_;
  std::span<const midi::TimedEvent> events_;
  std::int64_t position_ = 0;
  std::vector<float> left_, right_;
  std::vector<double> samples_;
};

template <typename Player>
void write_all(Player& player, const midi::Score& score, const RenderJob& job) {
  AudioFormat format = job.format;
  format.channels = 2;
  format.frames = frame_of(score.length + job.tail_seconds, job);
  AudioWriter writer(job.path, format);

  const std::int64_t length = frame_of(score.length, job);
  const auto chunk =
      static_cast<std::int64_t>(job.period * std::max<std::size_t>(4096 / job.period, 1));
  while (player.position() < length) {
    writer.write(
        player.play(static_cast<std::size_t>(std::min(chunk, length - player.position()))));
    job.progress(static_cast<double>(player.position()) / static_cast<double>(length));
  }
  const auto sounding = [&] {
    job.progress(1);
    return player.sounding();
  };
  const std::string cut =
      ring_out({sounding, [&](std::size_t frames) { return player.play(frames); },
                [&](std::span<const double> samples) { writer.write(samples); }, format.channels,
                static_cast<double>(format.rate), job.tail_seconds});
  writer.commit();
  for (const std::string& warning : {cut, writer.clipping_warning()}) {
    if (!warning.empty()) job.notify(warning);
  }
}

}  // namespace

void render_score(const midi::Score& score, config::Application& app, const RenderJob& job) {
  if (job.sound_font.empty()) {
    ScorePlayer player(score, app, job);
    return write_all(player, score, job);
  }
  GeneralMidiPlayer player(score, app, job);
  write_all(player, score, job);
  if (player.missed_drums())
    job.notify("the drums on channel 10 are left out: the font has no kit in bank 128");
}

}  // namespace sackbut::daemon
