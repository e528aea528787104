#pragma once

#include <chrono>
#include <cstddef>

// What the network may ask of the daemon. docs/osc.md states each of these.
namespace sackbut::osc {

constexpr std::size_t kMaxPacketBytes = 65536;
constexpr std::size_t kMaxBundleDepth = 8;
constexpr std::size_t kMaxRepliesPerPacket = 4096;
constexpr std::size_t kMaxBacklog = 4096;

constexpr std::size_t kMaxWaitingMessages = 4096;
constexpr std::size_t kMaxWaitingBytes = 1 << 20;
constexpr std::chrono::seconds kHorizon{60};

constexpr std::size_t kMaxSubscribers = 32;
// A UDP subscriber that has been silent for this long gives up its place, if that is needed.
constexpr std::chrono::seconds kLongSilence{120};

constexpr std::size_t kMaxConnections = 64;  // on each of the two ports
// As what a client has not taken piles up, its feedback waits, then it is not read, then closed.
constexpr std::size_t kHoldFeedbackAtUnsentBytes = 32 << 10;
constexpr std::size_t kPauseAtUnsentBytes = 256 << 10;
constexpr std::size_t kMaxUnsentBytes = 4 << 20;
// The time that a client gets to read why it is refused.
constexpr std::chrono::seconds kLastWords{2};

constexpr std::size_t kMaxHttpHeaderBytes = 16 << 10;
constexpr std::chrono::seconds kHttpPatience{15};

// Wrong passwords from one host, and from all of them together.
constexpr int kGuessesAtOnce = 5;
constexpr std::chrono::seconds kGuessInterval{3};
constexpr int kGuessesAtOnceFromAll = 30;
constexpr std::chrono::seconds kGuessIntervalForAll{1};
constexpr std::size_t kMaxLoginBytes = 4096;

// An upload leaves this much free, so that presets and the state can still be saved.
constexpr std::size_t kSpareDiskBytes = 16 << 20;

}  // namespace sackbut::osc
