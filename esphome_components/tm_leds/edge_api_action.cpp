#include "edge_api_action.h"

#include "edge_api_commands.h"
#include "edge_api_lists.h"
#include "edge_api_old.h"
#include "edge_api_reports.h"
#include "edge_version.h"

namespace esphome::tm_leds {

static constexpr uint32_t PROTOCOL = 3;
static constexpr uint32_t OLDEST_PROTOCOL = 1;
// Well inside the 30 s after which ESPHome forgets a call.
static constexpr uint32_t WATCH_MS = 10000;

#ifdef USE_API_USER_DEFINED_ACTION_METADATA
static const char *const STRINGS[] = {"tm_leds", "For the TM LEDs integration", "request", nullptr, nullptr};
#else
static const char *const STRINGS[] = {"tm_leds", "request"};
#endif

ApiAction::ApiAction(const std::vector<LedString *> &strings, std::function<void()> send_frames)
    : UserServiceStatic(STRINGS, fnv1_hash(STRINGS[0]), api::enums::SUPPORTS_RESPONSE_STATUS),
      strings_(strings),
      send_frames_(std::move(send_frames)) {}

void ApiAction::setup() { api::global_api_server->register_user_service(this); }

void ApiAction::take_spare_memory() {
  const auto is_long = [](const LedString *string) { return string->pipeline().engine().parts().size() > PAGE_PIXELS; };
  if (std::ranges::any_of(this->strings_, is_long) && has_heap_to_spare(WirePages::KEPT_PIXELS * sizeof(Rgb)))
    this->wire_pages_.attach(RAMAllocator<Rgb>().allocate(WirePages::KEPT_PIXELS));
}

api::ListEntitiesServicesResponse ApiAction::encode_list_service_response(std::span<char> scratch) {
  static constexpr api::enums::ServiceArgType TYPES[] = {api::enums::SERVICE_ARG_TYPE_STRING};
  return this->encode_list_service_response_(TYPES, scratch);
}

bool ApiAction::execute_service(const api::ExecuteServiceRequest &message, uint32_t call_id) {
  if (message.key != this->key_)
    return false;
  const StringRef text = message.args.size() == 1 ? message.args[0].string_ : StringRef();
  Request request({text.c_str(), text.size()});
  this->reply_.truncate(0);
  request.maybe("protocol", PROTOCOL, PROTOCOL);

  if (request.verb() == "hello") {
    // Drawn late: before the radio is on, an ESP32's random numbers may repeat from boot to boot.
    if (this->boot_id_ == 0)
      this->boot_id_ = random_uint32() | 1;
    request.accept();
    this->reply_.open(nullptr, '{');
    this->reply_.number("protocol", PROTOCOL);
    this->reply_.number("oldest", OLDEST_PROTOCOL);
    this->reply_.text("version", VERSION);
    this->reply_.number("boot", this->boot_id_);
    this->reply_.number("strings", this->strings_.size());
    this->reply_.close('}');
  } else if (request.verb() == "watch") {
    const uint32_t revision = request.number("revision", 0, UINT32_MAX);
    if (request.accept()) {
      this->park_({call_id, revision, millis(), request.has_snapshots()});
      return true;
    }
  } else if (request.verb() == "clock") {
    run_clock(request, this->strings_, this->reply_);
  } else if (request.verb() == "style") {
    describe_style(request, this->strings_, this->reply_);
  } else if (request.verb() == "palettes") {
    list_palettes(request, this->reply_);
  } else if (request.verb() == "settings") {
    list_settings(request, this->reply_);
  } else if (request.verb() == "piece") {
    this->take_piece_(request, call_id);
    return true;
  } else {
    this->run_command_(request, call_id);
    return true;
  }
  this->answer_(request, call_id);
  return true;
}

void ApiAction::run_command_(Request &request, uint32_t call_id) {
  if (request.verb() == "at") {
    this->put_off_(request, call_id);
    return;
  }
  run_command(this->strings_, this->wire_pages_, request, this->reply_, this->send_frames_, true);
  this->answer_(request, call_id);
}

void ApiAction::put_off_(Request &at, uint32_t call_id) {
  const auto time = at.maybe_wide("time", LATEST_TIME);
  const std::string_view text = at.body();
  if (!time.has_value() || this->strings_.empty())
    at.refuse("syntax", "time");
  if (!at.accept()) {
    this->answer_(at, call_id);
    return;
  }
  const uint32_t now_ms = millis();
  const int64_t wait_ms =
      static_cast<int64_t>(time.value_or(0)) - this->strings_[0]->pipeline().engine().time_at(now_ms);
  if (wait_ms > 0 && wait_ms <= Timetable::LONGEST_WAIT_MS && this->timetable_.add(text, call_id, now_ms + wait_ms))
    return;
  // It overtakes none of those that wait.
  this->run_due_(now_ms + Timetable::LONGEST_WAIT_MS);
  this->run_timed_(text, call_id);
}

void ApiAction::run_due_(uint32_t now_ms) {
  this->timetable_.run_due(now_ms,
                           [this](std::string_view text, uint32_t call_id) { this->run_timed_(text, call_id); });
}

// Several are answered at once, and their statuses would not fit an ESP32's send buffer.
void ApiAction::run_timed_(std::string_view text, uint32_t call_id) {
  Request request(text);
  request.maybe("protocol", PROTOCOL, PROTOCOL);
  this->reply_.truncate(0);
  run_command(this->strings_, this->wire_pages_, request, this->reply_, this->send_frames_, false);
  this->answer_(request, call_id);
}

void ApiAction::take_piece_(Request &piece, uint32_t call_id) {
  // A picture along the string, others in its zones, each part's look, and a playlist.
  size_t most_bytes = 0;
  for (const LedString *string : this->strings_)
    most_bytes = std::max<size_t>(
        most_bytes, 8 * string->pipeline().engine().parts().size() + 2 * Reply::CAPACITY + 2 * Playlist::MAX_BYTES);
  if (const auto text = this->pieces_.add(piece, most_bytes, millis())) {
    Request request(*text);
    request.maybe("protocol", PROTOCOL, PROTOCOL);
    this->run_command_(request, call_id);
    this->pieces_.drop();
    return;
  }
  this->reply_.literal(nullptr, "{}");
  this->answer_(piece, call_id);
}

void ApiAction::answer_(const Request &request, uint32_t call_id) {
  if (request.is_refused()) {
    this->reply_.truncate(0);
    this->reply_.open(nullptr, '{');
    write_refusal(request.refusal(), this->reply_);
    this->reply_.close('}');
  }
  this->respond_(call_id, !request.is_refused());
}

void ApiAction::park_(const Watch &arrived) {
  const uint32_t now_ms = arrived.since_ms;
  // With no free place, the oldest gives way. Most likely its client has gone.
  Watch &watch = *std::ranges::max_element(this->watches_, {}, [now_ms](const Watch &each) {
    return each.call_id == 0 ? UINT32_MAX : now_ms - each.since_ms;
  });
  this->answer_(watch);
  watch = arrived;
  // A revision from before a reboot gets everything.
  if (watch.revision > LedString::newest_revision())
    watch.revision = 0;
  if (watch.revision != LedString::newest_revision())
    this->answer_(watch);
}

void ApiAction::loop(uint32_t now_ms) {
  this->pieces_.drop_if_left(now_ms);
  this->run_due_(now_ms);
  for (Watch &watch : this->watches_) {
    if (watch.revision != LedString::newest_revision() || now_ms - watch.since_ms >= WATCH_MS)
      this->answer_(watch);
  }
}

void ApiAction::answer_(Watch &watch) {
  if (watch.call_id == 0)
    return;
  this->reply_.truncate(0);
  write_changes(this->strings_, watch.revision, watch.has_snapshots, this->reply_);
  this->respond_(std::exchange(watch.call_id, 0), true);
}

void ApiAction::respond_(uint32_t call_id, bool success) {
  if (call_id == 0)
    return;
  const std::string_view text = this->reply_.view();
  api::global_api_server->send_action_response(call_id, success, StringRef(text.data(), text.size()));
  api::global_api_server->unregister_active_action_call(call_id);
}

}  // namespace esphome::tm_leds
