#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "dsp/instruments/instrument.h"
#include "dsp/instruments/resampler.h"
#include "dsp/instruments/voice.h"

namespace sackbut::dsp::models {

// The voices of one model, summed and brought to the engine's rate.
class Bank final : public Instrument {
 public:
  // `curves` has one for each variant of the model, and must outlive the bank.
  Bank(const ModelType& type, std::span<const Curve> curves, double sample_rate, std::size_t slots,
       std::string_view wave_folder);

  std::size_t slots() const noexcept override { return voices_.size(); }
  bool pitched() const noexcept override { return pitched_; }
  void start(std::size_t slot, float pitch, float velocity,
             const Controllers& controllers) noexcept override;
  void lean(std::size_t slot, float pressure) noexcept override { voices_[slot].lean(pressure); }
  void release(std::size_t slot) noexcept override { voices_[slot].release(); }
  void cut(std::size_t slot) noexcept override { voices_[slot].cut(); }
  float loudness(std::size_t slot) const noexcept override;
  void tick(const Performance& performance) noexcept override;
  void render(std::span<float> out) noexcept override;
  void set(std::size_t index, float value) noexcept override;
  float setting(std::size_t index) const noexcept override { return shared_.controls[index]; }

 private:
  std::size_t control_count_;
  bool pitched_;
  BankControls shared_;
  std::vector<Voice> voices_;
  std::vector<std::size_t> active_;  // the slots that sound; it never grows past its capacity
  std::vector<bool> is_active_;
  Resampler resampler_;
  std::uint32_t notes_started_ = 0;
};

}  // namespace sackbut::dsp::models
