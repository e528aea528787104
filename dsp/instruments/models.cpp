#include "dsp/instruments/models.h"

#include <stk/BandedWG.h>
#include <stk/BeeThree.h>
#include <stk/BlowBotl.h>
#include <stk/BlowHole.h>
#include <stk/Bowed.h>
#include <stk/Brass.h>
#include <stk/Clarinet.h>
#include <stk/Drummer.h>
#include <stk/FMVoices.h>
#include <stk/Flute.h>
#include <stk/HevyMetl.h>
#include <stk/Mandolin.h>
#include <stk/Mesh2D.h>
#include <stk/ModalBar.h>
#include <stk/Moog.h>
#include <stk/PercFlut.h>
#include <stk/Plucked.h>
#include <stk/Resonate.h>
#include <stk/Rhodey.h>
#include <stk/Saxofony.h>
#include <stk/Shakers.h>
#include <stk/Sitar.h>
#include <stk/StifKarp.h>
#include <stk/TubeBell.h>
#include <stk/VoicForm.h>
#include <stk/Whistle.h>
#include <stk/Wurley.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "dsp/instruments/controls.h"
#include "dsp/units.h"

namespace sackbut::dsp {
namespace models {
namespace {

template <std::size_t Size>
constexpr ModelType type(std::string_view name, const Panel<Size>& panel, int low, int high,
                         std::string_view help) {
  return {name, help, panel.parameters, panel.controllers, panel.choices, low, high};
}

constexpr std::array kTypes{
    type("clarinet", kClarinet, 36, 91, "Single reed on a cylindrical bore"),
    type("blowhole", kBlowHole, 36, 84, "Clarinet with a tone hole and a register vent"),
    type("saxofony", kSaxofony, 36, 88, "Reed on a conical bore"),
    type("flute", kFlute, 48, 96, "Air jet on an open pipe"),
    type("brass", kBrass, 28, 84, "Lips on a brass tube"),
    type("blowbotl", kBlowBotl, 36, 96, "Blown bottle"),
    type("bowed", kBowed, 36, 91, "Bowed string"),
    type("plucked", kNoControls, 24, 96, "Plucked string"),
    type("stifkarp", kStifKarp, 24, 96, "Plucked stiff string"),
    type("sitar", kNoControls, 24, 96, "Sitar"),
    type("mandolin", kMandolin, 36, 96, "Mandolin"),
    type("rhodey", kElectricPiano, 21, 108, "FM tine piano"),
    type("wurley", kElectricPiano, 21, 108, "FM reed piano"),
    type("tubebell", kTubeBell, 21, 108, "FM tubular bell"),
    type("hevymetl", kFmLead, 21, 108, "FM distorted lead"),
    type("percflut", kFmLead, 21, 108, "FM percussive flute"),
    type("beethree", kBeeThree, 21, 108, "FM drawbar organ"),
    type("moog", kMoog, 24, 96, "Swept-filter synthesiser"),
    type("fmvoices", kFmVoices, 36, 96, "FM singing voice"),
    type("voicform", kVoicForm, 36, 84, "Formant singing voice"),
    type("resonate", kResonate, 36, 108, "Noise through a resonance"),
    type("drummer", kNoControls, 0, 127, "General MIDI drum kit"),
    type("bandedwg", kBandedWG, 36, 96, "Struck or bowed bars, glasses and bowls"),
    type("shakers", kShakers, 0, 127, "Maracas, tambourine, bells and 20 more"),
    type("modalbar", kModalBar, 36, 108, "Marimba, vibraphone and other struck bars"),
    type("mesh2d", kMesh2D, 36, 96, "Struck plate"),
    type("whistle", kWhistle, 48, 108, "Pea whistle"),
};

std::unique_ptr<stk::Instrmnt> build(std::string_view name) {
  if (name == "clarinet") return std::make_unique<stk::Clarinet>();
  if (name == "blowhole") return std::make_unique<stk::BlowHole>(8.0);
  if (name == "saxofony") return std::make_unique<stk::Saxofony>(8.0);
  if (name == "flute") return std::make_unique<stk::Flute>(8.0);
  if (name == "brass") return std::make_unique<stk::Brass>();
  if (name == "blowbotl") return std::make_unique<stk::BlowBotl>();
  if (name == "bowed") return std::make_unique<stk::Bowed>();
  if (name == "plucked") return std::make_unique<stk::Plucked>();
  if (name == "stifkarp") return std::make_unique<stk::StifKarp>();
  if (name == "sitar") return std::make_unique<stk::Sitar>();
  if (name == "mandolin") return std::make_unique<stk::Mandolin>(8.0);
  if (name == "rhodey") return std::make_unique<stk::Rhodey>();
  if (name == "wurley") return std::make_unique<stk::Wurley>();
  if (name == "tubebell") return std::make_unique<stk::TubeBell>();
  if (name == "hevymetl") return std::make_unique<stk::HevyMetl>();
  if (name == "percflut") return std::make_unique<stk::PercFlut>();
  if (name == "beethree") return std::make_unique<stk::BeeThree>();
  if (name == "moog") return std::make_unique<stk::Moog>();
  if (name == "fmvoices") return std::make_unique<stk::FMVoices>();
  if (name == "voicform") return std::make_unique<stk::VoicForm>();
  if (name == "resonate") return std::make_unique<stk::Resonate>();
  if (name == "drummer") return std::make_unique<stk::Drummer>();
  if (name == "bandedwg") return std::make_unique<stk::BandedWG>();
  if (name == "shakers") return std::make_unique<stk::Shakers>();
  if (name == "modalbar") return std::make_unique<stk::ModalBar>();
  if (name == "mesh2d") return std::make_unique<stk::Mesh2D>(12, 12);
  if (name == "whistle") return std::make_unique<stk::Whistle>();
  throw std::runtime_error("no such model");
}

// STK as it comes: neither tuned, levelled nor fit for the audio thread.
class Stock final : public Instrument {
 public:
  Stock(const ModelType& type, std::size_t slots) : voices_(slots) {
    for (Voice& voice : voices_) voice.model = build(type.name);
  }
  std::size_t slots() const noexcept override { return voices_.size(); }
  void start(std::size_t slot, float pitch, float velocity) noexcept override {
    voices_[slot].model->noteOn(hertz_from_pitch(std::clamp(pitch, 24.0f, 96.0f)), velocity);
    voices_[slot].gain = 0.2f;
    voices_[slot].fade = 1;
  }
  void release(std::size_t slot) noexcept override { voices_[slot].fade = 0.999f; }
  void cut(std::size_t slot) noexcept override { voices_[slot].fade = 0.97f; }
  float loudness(std::size_t slot) const noexcept override { return voices_[slot].gain; }
  void tick(const Performance& /*performance*/) noexcept override {
    for (Voice& voice : voices_)
      if (voice.gain < 1e-5f) voice.gain = 0;
  }
  void render(std::span<float> out) noexcept override {
    for (Voice& voice : voices_) {
      if (voice.gain == 0) continue;
      for (float& sample : out)
        sample += (voice.gain *= voice.fade) * static_cast<float>(voice.model->tick());
    }
  }
  void set(std::size_t /*index*/, float /*value*/) noexcept override {}

 private:
  struct Voice {
    std::unique_ptr<stk::Instrmnt> model;
    float gain = 0;
    float fade = 1;
  };
  std::vector<Voice> voices_;
};

}  // namespace
}  // namespace models

float ModelType::from_controller(std::size_t control, float value) const noexcept {
  const int last = choices[control] > 0 ? choices[control] - 1 : 127;
  return std::clamp(value / static_cast<float>(last), 0.0f, 1.0f);
}

std::span<const ModelType> model_types() { return models::kTypes; }

std::unique_ptr<Instrument> make_model(const ModelType& type, double sample_rate, std::size_t slots,
                                       std::string_view wave_folder) {
  stk::Stk::setSampleRate(sample_rate);
  stk::Stk::setRawwavePath(std::string(wave_folder));
  try {
    auto instrument = std::make_unique<models::Stock>(type, slots);
    stk::Stk::clear_alertList();
    return instrument;
  } catch (const stk::StkError& error) {
    throw std::runtime_error(std::string(error.what()) + " Install the package stk.");
  }
}

}  // namespace sackbut::dsp
