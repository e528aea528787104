#include "daemon/song_render.h"

#include "config/song_exporter.h"
#include "config/song_library.h"
#include "config/song_section.h"

namespace sackbut::daemon {

void render_song(config::Rig& rig, const RenderJob& job) {
  rig.tree().set("/song/metronome", 0);
  rig.tree().set("/song/loop", 0);
  rig.tree().set("/song/position", 0);
  midi::Score rest;
  for (const auto& track : rig.song().song().tracks())
    rest.length = std::max(rest.length, track->end());
  rig.song().move(dsp::SongMove::play);
  render_score(rest, rig, job);
}

void enable_audio_exports(config::Rig& rig) {
  rig.exports().render_audio_with(
      [folders = rig.folders(), assembly = rig.assembly()](const config::SongExporter::Job& job) {
        config::Rig own(folders, assembly);
        own.songs().open(job.song);
        render_song(own, {.path = job.path,
                          .format = {static_cast<int>(job.sample_rate)},
                          .notify = job.notify,
                          .progress = job.progress});
      });
}

}  // namespace sackbut::daemon
