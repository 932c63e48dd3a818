#pragma once

#include <utility>

#include "edge_api_pieces.h"
#include "edge_api_reply.h"
#include "edge_api_timetable.h"
#include "edge_api_wire.h"
#include "edge_string.h"
#include "esphome/components/api/api_server.h"
#include "esphome/components/api/user_services.h"

namespace esphome::tm_leds {

/// Carries the protocol over one action of ESPHome's API, and keeps `watch` calls until there is news.
class ApiAction : public api::UserServiceStatic {
 public:
  /// `send_frames` starts the frames that a command has changed.
  ApiAction(const std::vector<LedString *> &strings, std::function<void()> send_frames);

  void setup();
  /// For whole pictures of long strings.
  void take_spare_memory();
  void loop(uint32_t now_ms);

  api::ListEntitiesServicesResponse encode_list_service_response(std::span<char> scratch) override;
  bool execute_service(const api::ExecuteServiceRequest &message) override { return this->execute_service(message, 0); }
  bool execute_service(const api::ExecuteServiceRequest &message, uint32_t call_id) override;

 protected:
  struct Watch {
    /// 0 for a free place.
    uint32_t call_id;
    uint32_t revision;
    uint32_t since_ms;
    bool has_snapshots;
  };

  /// These answer the call.
  void run_command_(Request &request, uint32_t call_id);
  void run_timed_(std::string_view text, uint32_t call_id);
  void put_off_(Request &at, uint32_t call_id);
  void run_due_(uint32_t now_ms);
  void take_piece_(Request &piece, uint32_t call_id);
  void park_(const Watch &arrived);
  void answer_(const Request &request, uint32_t call_id);
  void answer_(Watch &watch);
  void respond_(uint32_t call_id, bool success);

  const std::vector<LedString *> &strings_;
  std::function<void()> send_frames_;
  Reply reply_;
  Pieces pieces_;
  Timetable timetable_;
  WirePages wire_pages_;
  std::array<Watch, MAX_API_CONNECTIONS> watches_{};
  uint32_t boot_id_{0};
};

}  // namespace esphome::tm_leds
