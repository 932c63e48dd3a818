#include "edge_api_playlists.h"

#include "edge_api_orders.h"

namespace esphome::tm_leds {

void set_playlist(Request &request, LedString &string, const Part &light) {
  Engine &engine = string.pipeline().engine();
  const uint32_t id = request.number("id", 1, UINT32_MAX);
  const Playlist *last = engine.playlist_on(light.place.id);
  const bool starts = request.has("since");
  if (!starts && (last == nullptr || last->head.id != id)) {
    request.refuse("gone", "id");
    return;
  }
  if (!starts && !request.has("steps")) {
    if (request.accept()) {
      engine.drop_playlist(light.place.id);
      string.report_change(Unsaved::SETTINGS);
    }
    return;
  }

  Playlist playlist{starts ? Playlist::Head{.zone = light.place.id, .id = id, .keeps_step = 1} : last->head};
  Playlist::Head &head = playlist.head;
  if (starts) {
    head.since = request.maybe_wide("since", LATEST_TIME).value_or(0);
    head.turn = request.maybe("turn", 0, UINT32_MAX).value_or(0);
    head.seed = request.maybe("seed", 0, UINT32_MAX).value_or(0);
  }
  head.transition_ms = request.number("fade", 0, DAY_MS);
  head.shuffles = request.maybe("shuffle", 0, 1).value_or(0);
  request.bytes("note", head.note);
  const size_t size = std::min(request.size_of("steps") * 3 / 4, Playlist::MAX_BYTES);
  if (can_spare({}, size, HEAP_TO_LEAVE_LATER_BYTES)) {
    playlist.steps.resize(size);
  } else {
    request.refuse("memory", "steps");
  }
  request.bytes("steps", playlist.steps);
  if (!playlist.is_sound(engine.effects()))
    request.refuse("syntax", "steps");
  if (!request.accept())
    return;
  engine.set_playlist(std::move(playlist), starts);
  string.report_change(Unsaved::SETTINGS);
}

void write_playlists(const View &view, Reply &reply) {
  reply.open(nullptr, '{');
  reply.open("playlists", '[');
  for (const Playlist &playlist : view.playlists()) {
    const Playlist::Head &head = playlist.head;
    reply.open(nullptr, '{');
    reply.number("zone", head.zone);
    reply.number("id", head.id);
    reply.number("since", std::max<int64_t>(head.since, 0));
    reply.number("turn", head.turn);
    reply.number("seed", head.seed);
    reply.bytes("note", head.note);
    reply.close('}');
  }
  reply.close(']');
  reply.close('}');
}

void next_look(Request &request, LedString &string, Part &light) {
  // In the order of Engine::Skip.
  static constexpr std::string_view SKIPS[] = {"none", "next", "back"};
  const auto skip = static_cast<Engine::Skip>(request.choice("skip", SKIPS));
  const std::optional<int64_t> time = request.maybe_wide("epoch", LATEST_TIME);
  if (request.accept() && !string.next_look(light, skip, time))
    request.refuse("no_playlist", "skip");
}

}  // namespace esphome::tm_leds
