#include <algorithm>

#include "config/control/synth_section.h"
#include "config/library/preset.h"
#include "config/song/song_library.h"
#include "config/song/song_score.h"
#include "config/storage/score_file.h"
#include "daemon/cli/commands.h"
#include "daemon/console/terminal.h"
#include "daemon/offline/song_render.h"

namespace sackbut::daemon {
namespace {

int run_render(const CommandLine& line) {
  const config::Path in = line.operands()[0];
  const config::Path out = line.operands()[1];
  if (!config::is_score_name(out) && !is_audio_name(out)) {
    throw UsageError(out.string() + ": the name has to end in one of " + audio_endings() +
                     " .mid .ski");
  }
  const int rate = line.whole("rate", 48000, dsp::kMinSampleRate, dsp::kMaxSampleRate);
  RenderJob job{out, with_format_option(line, {rate}), period_of(line), tail_seconds_of(line)};
  const config::Settings settings = with_sound_options(line);
  config::Application app(config::Folders::of_user(), assembly_for(settings));
  Progress progress("Rendering");
  job.notify = warn;
  job.progress = [&](double share) { progress.show(share); };
  const bool is_song = config::is_song_file(in);
  if (line.has("soundfont")) {
    if (is_song || config::is_score_name(out))
      throw UsageError("--soundfont turns a MIDI file or a SKINI score into audio");
    job.sound_font = local_file(line.all("soundfont").back(), app.files());
    if (job.sound_font.empty()) throw UsageError("--soundfont needs a name, such as default-GM");
  }
  if (is_song) app.songs().open(config::read_song(in));
  apply_sound(settings, app, warn);
  if (is_song && !config::is_score_name(out)) {
    render_song(app, job);
    return 0;
  }

  const midi::Score score =
      is_song ? config::score_of(app.songs().finished()) : config::read_score(in);
  for (const std::string& warning : score.warnings) warn(in.string() + ": " + warning);
  if (config::is_score_name(out)) {
    config::write_score(out, score);
    return 0;
  }
  for (std::size_t synth = 0; synth < dsp::kSynths; ++synth) {
    job.follows_score[synth] =
        config::capture(app.tree(), {config::synth_address(synth)}).values.empty();
  }
  render_score(score, app, job);
  return 0;
}

}  // namespace

Command render_command() {
  return {"render",
          "SCORE OUT",
          "Turns a MIDI file, SKINI score or song into audio, .mid or .ski",
          "Audio is stereo, 24-bit, and has the sound's tail. A synth that --preset or --set\n"
          "has changed keeps that sound; the others follow the score's program changes.\n"
          "With --soundfont, all 16 channels play on that font instead, with drums on channel 10.",
          "sackbut render fugue.mid fugue.flac --set '/synth/*/instrument=clarinet'",
          Options{{"rate", "HZ", "The sample rate (48000)"},
                  {"soundfont", "NAME|FILE",
                   "Plays the score as General MIDI on this font, such as default-GM"}} +
              sound_options() + period_option() + audio_output_options(),
          run_render};
}

}  // namespace sackbut::daemon
