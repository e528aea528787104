#pragma once

#include <atomic>
#include <memory>
#include <utility>

namespace sackbut::dsp {

// An object that is built off the audio thread, handed to it, and handed back to be freed.
class Parcel {
 public:
  Parcel() = default;
  Parcel(const Parcel&) = delete;
  Parcel& operator=(const Parcel&) = delete;
  virtual ~Parcel() = default;

 private:
  friend class Bin;
  Parcel* next_in_bin_ = nullptr;
};

// Where the audio thread leaves parcels that it has finished with. The parcels themselves are the
// links of the list, so it is never full.
class Bin {
 public:
  Bin() = default;
  Bin(const Bin&) = delete;
  Bin& operator=(const Bin&) = delete;
  ~Bin() { empty(); }

  // Audio thread. A null parcel is ignored.
  void discard(std::unique_ptr<Parcel> parcel) noexcept {
    if (!parcel) return;
    Parcel* added = parcel.release();
    added->next_in_bin_ = top_.load(std::memory_order_relaxed);
    while (!top_.compare_exchange_weak(added->next_in_bin_, added, std::memory_order_release,
                                       std::memory_order_relaxed)) {
    }
  }

  // Control thread.
  void empty() noexcept {
    Parcel* parcel = top_.exchange(nullptr, std::memory_order_acquire);
    while (parcel != nullptr) delete std::exchange(parcel, parcel->next_in_bin_);
  }

 private:
  std::atomic<Parcel*> top_ = nullptr;
};

}  // namespace sackbut::dsp
