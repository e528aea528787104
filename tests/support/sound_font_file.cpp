#include "tests/support/sound_font_file.h"

#include <sndfile.h>

#include <cmath>
#include <vector>

#include "tests/support/sandbox.h"

namespace sackbut::test {
namespace {

constexpr int kFontRate = 44000;  // a cycle of 440 Hz is a whole number of frames
constexpr int kFontFrames = 8000;

std::string little(long value, int bytes) {
  std::string text;
  for (int index = 0; index < bytes; ++index) text += static_cast<char>(value >> (8 * index));
  return text;
}
std::string name20(std::string name) {
  name.resize(20);
  return name;
}
std::string riff_chunk(const std::string& id, const std::string& body) {
  return id + little(std::ssize(body), 4) + body;
}

std::string sample_bytes(int overtone, bool compressed) {
  const Samples wave = sine(440 * overtone, 0.5, double{kFontFrames} / kFontRate, kFontRate);
  std::string bytes;
  if (compressed) {
    const Sandbox scratch;
    write_audio(scratch / "a.ogg", {{wave}, kFontRate, SF_FORMAT_OGG | SF_FORMAT_VORBIS});
    return text_of_file(scratch / "a.ogg");
  }
  for (const float sample : wave) bytes += little(std::lround(32767 * sample), 2);
  return bytes + std::string(92, '\0');
}

}  // namespace

std::string sine_font(int overtone, bool compressed) {
  enum Generator { pan = 17, attack = 34, release = 38, instrument = 41, keys = 43 };
  enum { sample = 53, loop = 54, exclusive = 57 };
  using Zone = std::vector<std::pair<int, int>>;
  struct Program {
    const char* name;
    int bank, number;
    std::vector<Zone> zones;
  };
  const auto zone = [](Zone generators, int which = 0, int release_timecents = -4000) {
    generators.insert(generators.end(), {{release, release_timecents}, {loop, 1}, {sample, which}});
    return generators;
  };
  const auto drum = [&](int key, int group) {
    return zone({{keys, key * 257}, {exclusive, group}}, 0, 4800);
  };
  const std::vector<Program> programs = {
      {"Sine", 0, 0, {zone({})}},
      {"Wide", 0, 1, {zone({{pan, -500}}), zone({{pan, 500}}, 1)}},
      {"Slow", 0, 2, {zone({{attack, -1586}})}},
      {"Octave", 8, 0, {zone({}, 1)}},
      {"Kit", 128, 0, {drum(42, 1), drum(46, 1), drum(60, 0)}}};

  std::string data, shdr;
  for (const int octave : {1, 2}) {
    const std::string bytes = sample_bytes(overtone * octave, compressed);
    const long start = std::ssize(data) / (compressed ? 1 : 2), base = compressed ? 0 : start;
    shdr += name20("sine" + std::to_string(octave));
    for (const long value : {start, start + (compressed ? std::ssize(bytes) : kFontFrames),
                             base + 2000, base + 6000, long{kFontRate}})
      shdr += little(value, 4);
    shdr += little(69, 4) + little(compressed ? 0x11 : 1, 2);
    data += bytes;
  }
  data.resize(data.size() + data.size() % 2);

  std::string phdr, pbag, pgen, inst, ibag, igen;
  const auto count = [](const std::string& records) { return little(std::ssize(records) / 4, 2); };
  const auto open = [&](const Program& program) {
    phdr += name20(program.name) + little(program.number, 2) + little(program.bank, 2) +
            count(pbag) + std::string(12, '\0');
    pbag += count(pgen) + little(0, 2);
    inst += name20(program.name) + count(ibag);
  };
  for (const Program& program : programs) {
    open(program);
    pgen += little(instrument, 2) + count(pgen);
    for (const Zone& each : program.zones) {
      ibag += count(igen) + little(0, 2);
      for (const auto& [generator, value] : each) igen += little(generator, 2) + little(value, 2);
    }
  }
  open({"end", 0, 0, {}});
  ibag += count(igen) + little(0, 2);
  const std::string no_modulators(10, '\0'), last = little(0, 4);
  return riff_chunk(
      "RIFF",
      "sfbk" + riff_chunk("LIST", "INFO" + riff_chunk("ifil", little(compressed ? 3 : 2, 4))) +
          riff_chunk("LIST", "sdta" + riff_chunk("smpl", data)) +
          riff_chunk("LIST", "pdta" + riff_chunk("phdr", phdr) + riff_chunk("pbag", pbag) +
                                 riff_chunk("pmod", no_modulators) +
                                 riff_chunk("pgen", pgen + last) + riff_chunk("inst", inst) +
                                 riff_chunk("ibag", ibag) + riff_chunk("imod", no_modulators) +
                                 riff_chunk("igen", igen + last) +
                                 riff_chunk("shdr", shdr + std::string(46, '\0'))));
}

}  // namespace sackbut::test
