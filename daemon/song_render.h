#pragma once

#include "config/song_file.h"
#include "daemon/score_render.h"

namespace sackbut::daemon {

// Plays the song that the rig holds, once through and without the metronome, into an audio file.
// The rig has no engine yet. Throws std::runtime_error.
void render_song(config::Rig& rig, const RenderJob& job);

// Lets a running rig export audio. Each export plays on a rig of its own.
void enable_audio_exports(config::Rig& rig);

}  // namespace sackbut::daemon
