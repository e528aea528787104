#include "config/looper/loop_files.h"

#include <fcntl.h>
#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <optional>

#include "config/storage/document.h"
#include "dsp/core/pcm.h"
#include "dsp/kernels/pedal.h"

namespace sackbut::config {
namespace {

using SoundFile = std::unique_ptr<SNDFILE, int (*)(SNDFILE*)>;

constexpr std::string_view kLoopComment = "sackbut loop, format 1, cycles ";
constexpr sf_count_t kFileFrames = 16 * dsp::kMaxBlock;

// Nothing for a file that another program made.
std::optional<int> cycles_of(SNDFILE* file) {
  const char* found = sf_get_string(file, SF_STR_COMMENT);
  const std::string_view comment = found != nullptr ? found : "";
  if (!comment.starts_with(kLoopComment)) return std::nullopt;
  return static_cast<int>(
      std::clamp(parse_number(comment.substr(kLoopComment.size())).value_or(1), 1.0, 1e4));
}

// A file that was not cut to loop jumps where it goes round. Its end is bent to meet its start.
void mend_seam(dsp::LoopAudio& audio) {
  const dsp::LoopFade fade(audio.sample_rate());
  const auto frames = static_cast<std::size_t>(fade.frames());
  std::vector<float> left(2 * frames), right(2 * frames);
  const dsp::StereoBlock around{left.data(), right.data(), 2 * frames};
  audio.read(-fade.frames(), around);
  for (float* side : {around.left, around.right}) {
    float steepest = 0;
    for (std::size_t at = 1; at < around.frames; ++at) {
      if (at != frames) steepest = std::max(steepest, std::abs(side[at] - side[at - 1]));
    }
    const float jump = side[frames] - side[frames - 1];
    if (std::abs(jump) <= 1.5f * steepest) continue;
    for (dsp::Frames at = 0; at < fade.frames(); ++at)
      side[at] += jump * fade.before(fade.frames(), at);
  }
  audio.write(-fade.frames(), around);
}

void append_frames(dsp::LoopAudio& audio, std::span<const float> samples, std::size_t channels) {
  while (!samples.empty()) {
    dsp::BlockBuffer buffer;
    const auto block = buffer.first(static_cast<dsp::Frames>(samples.size() / channels));
    for (std::size_t at = 0; at < block.frames; ++at) {
      block.left[at] = samples[at * channels];
      block.right[at] = samples[at * channels + channels - 1];
    }
    admit_samples(block);
    const dsp::Frames place = audio.length();
    audio.resize(place + static_cast<dsp::Frames>(block.frames));
    audio.write(place, block);
    samples = samples.subspan(block.frames * channels);
  }
}

std::size_t bytes_of(const dsp::LoopAudio& audio) {
  return audio.chunks().size() * dsp::LoopChunk::kBytes;
}

std::string loop_key(std::size_t index) { return std::to_string(index + 1); }

std::vector<float> read_loop_settings(const Entry& map) {
  std::vector<float> values;
  std::vector<std::string> keys;
  for (const dsp::Parameter& parameter : dsp::kLoopParameters) {
    const Entry::Member* member = map.find(parameter.name);
    values.push_back(member != nullptr ? value_of(map, *member, parameter) : parameter.initial);
    keys.emplace_back(parameter.name);
  }
  for (const Entry::Member& member : map.members) {
    if (std::ranges::count(keys, member.key) == 0) refuse_unknown(map, member, keys);
  }
  return values;
}

}  // namespace

void admit_samples(dsp::StereoBlock block) {
  for (float* side : {block.left, block.right}) {
    std::replace_if(
        side, side + block.frames, [](float x) { return !(std::abs(x) <= dsp::kLargestSample); },
        0);
  }
}

void write_loop(const Path& path, const dsp::LoopAudio& audio) {
  AtomicFile target(path);
  SF_INFO info{.samplerate = static_cast<int>(audio.sample_rate()),
               .channels = 2,
               .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
  SoundFile file(sf_open_fd(target.descriptor(), SFM_WRITE, &info, SF_FALSE), sf_close);
  const auto fail = [&] {
    throw Error(path.string() + ": cannot write it: " + sf_strerror(file.get()));
  };
  if (!file) fail();
  const std::string comment = std::string(kLoopComment) + std::to_string(audio.cycles());
  sf_set_string(file.get(), SF_STR_COMMENT, comment.c_str());
  std::vector<float> left(kFileFrames), right(kFileFrames);
  std::vector<double> both(2 * kFileFrames);
  for (dsp::Frames done = 0; done < audio.length(); done += kFileFrames) {
    const sf_count_t frames = std::min<sf_count_t>(kFileFrames, audio.length() - done);
    audio.read(done, {left.data(), right.data(), static_cast<std::size_t>(frames)});
    dsp::interleave(left, right, both.data());
    if (sf_writef_double(file.get(), both.data(), frames) != frames) fail();
  }
  if (sf_close(file.release()) != 0) fail();
  target.commit();
}

dsp::LoopAudio read_loop(const Path& path, std::size_t most_bytes) {
  const auto refuse = [&](const std::string& reason) {
    throw Error(path.string() + ": " + reason);
  };
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
    refuse("there is no such file");
  SF_INFO info{};
  const SoundFile file(sf_open(path.c_str(), SFM_READ, &info), sf_close);
  if (!file) refuse(std::string("cannot read it as audio: ") + sf_strerror(nullptr));
  if (info.channels > 2)
    refuse("it has " + std::to_string(info.channels) + " channels, and a loop is mono or stereo");
  if (info.samplerate < dsp::kMinSampleRate || info.samplerate > dsp::kMaxSampleRate)
    refuse("its rate of " + std::to_string(info.samplerate) + " Hz is not between 8 and 384 kHz");

  dsp::LoopAudio audio(info.samplerate);
  const auto channels = static_cast<std::size_t>(info.channels);
  std::vector<float> samples(kFileFrames * channels);
  while (const sf_count_t frames = sf_readf_float(file.get(), samples.data(), kFileFrames)) {
    append_frames(audio, {samples.data(), static_cast<std::size_t>(frames) * channels}, channels);
    // A synced loop may end a little past the limit of a recording.
    if (audio.length() > dsp::whole_frames(2 * dsp::kLongestLoopSeconds, info.samplerate))
      refuse("it is too long for a loop");
    if (bytes_of(audio) > most_bytes)
      refuse("there is no room for it; clear a loop, or raise /looper/memory_limit");
  }
  if (sf_error(file.get()) != SF_ERR_NO_ERROR)
    refuse(std::string("it is damaged: ") + sf_strerror(file.get()));
  const auto cycles = cycles_of(file.get());
  const dsp::Frames shortest = dsp::whole_frames(0.99 * dsp::kShortestLoopSeconds, info.samplerate);
  if (audio.length() < shortest) refuse("it is shorter than 0.1 s, which is the least for a loop");
  if (!cycles) mend_seam(audio);
  if (cycles && audio.length() / *cycles >= shortest) audio.resize(audio.length(), *cycles);
  return audio;
}

bool SongLoops::empty() const { return std::ranges::count(audio, nullptr) == std::ssize(audio); }

void write_song_loops(const Path& folder, const SongLoops& loops) {
  std::error_code fault;
  if (loops.empty()) {
    std::filesystem::remove_all(folder, fault);
    if (fault) throw Error(folder.string() + ": cannot delete it: " + fault.message());
    return;
  }
  const Path aside = folder.parent_path() / ('.' + folder.filename().string());
  std::filesystem::remove_all(aside, fault);
  make_folder(aside);
  try {
    std::string text =
        "# The loops of a sackbut song\nformat: " + std::to_string(kLoopFormat) + '\n';
    for (std::size_t index = 0; index < dsp::kLoops; ++index) {
      if (!loops.audio.at(index)) continue;
      write_loop(aside / (loop_key(index) + ".wav"), *loops.audio.at(index));
      text += loop_key(index) + ":\n";
      for (std::size_t each = 0; each < dsp::kLoopParameters.size(); ++each) {
        const dsp::Parameter& parameter = dsp::kLoopParameters.at(each);
        text += "  " + std::string(parameter.name) + ": " +
                to_text(argument_for(loops.settings.at(index).at(each), parameter)) + '\n';
      }
    }
    write_file(aside / "loops.yaml", text);
  } catch (const Error&) {
    std::filesystem::remove_all(aside, fault);
    throw;
  }
  // There may be nothing to exchange with, and FAT cannot do it.
  if (renameat2(AT_FDCWD, aside.c_str(), AT_FDCWD, folder.c_str(), RENAME_EXCHANGE) != 0) {
    std::filesystem::remove_all(folder, fault);
    std::filesystem::rename(aside, folder, fault);
    if (fault) throw Error(folder.string() + ": cannot write it: " + fault.message());
  }
  std::filesystem::remove_all(aside, fault);
}

SongLoops read_song_loops(const Path& folder, std::size_t most_bytes) {
  SongLoops loops;
  if (std::error_code ignored; !std::filesystem::exists(folder, ignored)) return loops;
  const auto document = read_document(folder / "loops.yaml");
  check_format(*document, kLoopFormat);
  const std::vector<std::string> keys = {"1", "2", "3", "4", "format"};
  for (const Entry::Member& member : document->members) {
    const std::size_t index = std::ranges::find(keys, member.key) - keys.begin();
    if (index == keys.size()) refuse_unknown(*document, member, keys);
    if (index == dsp::kLoops) continue;
    if (member.value->kind == Entry::Kind::text || member.value->kind == Entry::Kind::list)
      document->refuse(member.line, member.key, "expected keys and values below it");
    loops.settings.at(index) = read_loop_settings(*member.value);
    loops.audio.at(index) =
        std::make_shared<dsp::LoopAudio>(read_loop(folder / (member.key + ".wav"), most_bytes));
    most_bytes -= bytes_of(*loops.audio.at(index));
  }
  if (loops.empty()) document->refuse(1, "", "it names no loop");
  return loops;
}

}  // namespace sackbut::config
