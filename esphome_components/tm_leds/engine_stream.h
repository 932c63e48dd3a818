#pragma once

#include <functional>
#include <vector>

#include "engine.h"
#include "engine_stream_assembly.h"
#include "engine_stream_senders.h"
#include "engine_stream_sync.h"

namespace esphome::tm_leds {

/// One string's stream: writes the packets that it admits into the pixels, and shows each frame when it is due.
class Stream {
 public:
  Stream(Engine &engine, const uint16_t *gamma) : engine_(engine), feed_{.pixels = {}, .gamma = gamma} {}

  void set_input(Protocol protocol, const StreamInput &input);
  /// With none, any sender is allowed.
  void allow_network(uint32_t address, uint32_t mask) { this->networks_.push_back({address, mask}); }
  /// `pixels` is room for the whole string. `show` has a frame read from there, if the line has room for it.
  void start(std::span<Rgb> pixels, std::function<void()> show);
  void set_allowed(bool allowed);

  /// Takes data, a sync or an end, and returns false if none of it is for this string.
  bool take(const Packet &packet, Peer from, uint32_t now_ms);
  void count_dropped() { this->feed_.dropped++; }
  void count_malformed() { this->malformed_++; }
  /// Ends the frame or the stream that has been waited for too long.
  void advance(uint32_t now_ms);

  const StreamInput &input(Protocol protocol) const { return this->inputs_[index_of(protocol)]; }
  bool allows(uint32_t address) const;
  bool is_allowed() const { return this->is_allowed_; }
  /// Whose pixels cover the string.
  std::optional<Sender> shown_sender() const { return this->feed_.covers ? this->senders_.lead() : std::nullopt; }
  const Feed &feed() const { return this->feed_; }
  uint32_t malformed() const { return this->malformed_; }

 protected:
  struct Network {
    uint32_t address;
    uint32_t mask;
  };

  /// Returns false if the packet is not admitted.
  bool take_data_(const Sender &sender, const Packet &packet, const StreamPiece &piece, uint32_t now_ms);
  void take_sync_(const Sender &sender, const Packet &packet, uint32_t now_ms);
  void add_(const StreamPiece &piece, const Packet &packet, uint32_t now_ms);
  bool is_held_(uint32_t now_ms) const { return !this->is_released_ && this->sync_.holds(now_ms); }
  void end_frame_();
  void show_frame_();
  void darken_lost_universes_(uint32_t now_ms);
  void lose_senders_(uint32_t now_ms);
  void uncover_();
  void drop_buffered_();
  uint8_t *channel_(uint32_t index) const { return reinterpret_cast<uint8_t *>(this->feed_.pixels.data()) + index; }
  uint32_t channel_count_() const { return this->feed_.pixels.size_bytes(); }

  Engine &engine_;
  PerProtocol<StreamInput> inputs_{};
  std::vector<Network> networks_;
  std::function<void()> show_;
  Feed feed_;
  uint32_t malformed_{0};
  bool is_allowed_{true};

  StreamSenders senders_;
  FrameAssembly assembly_;
  StreamSync sync_;
  /// The sync has come for a frame that may still be arriving.
  bool is_released_{false};
  /// The port that the last data came from.
  uint16_t port_{0};
  uint32_t swept_ms_{0};
};

}  // namespace esphome::tm_leds
