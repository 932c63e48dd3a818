// How playlists give their parts a look, turn after turn.

#include "engine.h"

namespace esphome::tm_leds {

const Playlist *View::playlist_of(const Part &part, const Look &look) const {
  const Playlist *found = nullptr;
  for (const Playlist &playlist : this->playlists_) {
    const Playlist::Head &head = playlist.head;
    if (look.in_playlist && head.id == look.saved_look &&
        (head.zone == 0 ? found == nullptr : head.zone == part.place.id))
      found = &playlist;
  }
  return found;
}

const Playlist *View::playlist_on(uint32_t zone) const {
  const auto found = std::ranges::find(this->playlists_, zone, [](const Playlist &each) { return each.head.zone; });
  return found == this->playlists_.end() ? nullptr : &*found;
}

void Engine::note_playlists_() {
  this->playlists_edition_++;
  this->next_turn_ = -Playlist::NEVER;
}

void Engine::drop_playlists_(const std::function<bool(const Playlist::Head &)> &is_dropped) {
  if (std::erase_if(this->playlists_, [&](const Playlist &each) { return is_dropped(each.head); }) != 0)
    this->note_playlists_();
}

void Engine::drop_playlist(uint32_t zone) {
  this->drop_playlists_([zone](const Playlist::Head &head) { return head.zone == zone; });
}

void Engine::set_playlist(Playlist playlist, bool starts) {
  const Playlist::Head &own = playlist.head;
  // A zone's own copy would win over the string's.
  this->drop_playlists_([&](const Playlist::Head &head) {
    return head.zone == own.zone || (starts && own.zone == 0 && head.id == own.id);
  });
  this->playlists_.push_back(std::move(playlist));
  this->note_playlists_();
}

Look Engine::in_turn_(const Part &part, Look look, Time now) const {
  const Playlist *playlist = this->playlist_of(part, look);
  if (playlist == nullptr && look.in_playlist)
    look.set_saved_look(0);
  if (playlist == nullptr || !look.on)
    return look;
  const Playlist::Turn turn = playlist->turn_at(now);
  if (std::optional<Look> own = unpack(playlist->look_for(turn.step, part.place.id), this->effects_)) {
    own->brightness = look.brightness;
    own->saved_look = look.saved_look;
    own->keeps_step = playlist->head.keeps_step != 0;
    if (!own->stands_still())
      own->epoch = turn.since;
    own->spans_string |= !this->effects_[own->effect].for_zones;
    look = this->fitted_(part, *own, look.brightness, now);
  }
  look.step = turn.step;
  return look;
}

bool Engine::take_turns(uint32_t now_ms, bool fades) {
  const Time now = this->time_at(now_ms);
  this->next_turn_ = Playlist::NEVER;
  for (const Playlist &playlist : this->playlists_)
    this->next_turn_ = std::min(this->next_turn_, playlist.turn_at(now).until);
  bool has_changed = false;
  for (Part &part : this->parts_) {
    if (!part.look.in_playlist)
      continue;
    const Look look = this->in_turn_(part, part.look, now);
    if (std::ranges::equal(pack(look, this->effects_).all(), pack(part.look, this->effects_).all()))
      continue;
    const Playlist *playlist = this->playlist_of(part, look);
    this->set_look_(part, look, false, playlist != nullptr && fades ? playlist->head.transition_ms : 0, {}, now_ms);
    has_changed = true;
  }
  if (has_changed)
    this->keep_one_yaml_effect_(now);
  return has_changed;
}

bool Engine::skip_turns(const Part &light, Skip skip, std::optional<int64_t> time, uint32_t now_ms) {
  bool plays = false;
  for (Playlist &playlist : this->playlists_) {
    bool is_played = false;
    for (const Part &part : this->parts_) {
      is_played |= (!light.is_zone() || &part == &light) && this->parts_.has_pixels(part) && part.look.on &&
                   this->playlist_of(part, part.look) == &playlist;
    }
    plays |= is_played;
    if (!is_played || skip == Skip::NONE)
      continue;
    playlist.skip(skip == Skip::BACK, time.value_or(int64_t{this->time_at(now_ms)}));
    playlist.head.keeps_step = time.has_value() || this->clock_set_at_.has_value();
    this->note_playlists_();
  }
  if (plays) {
    this->take_turns(now_ms, true);
    this->note_change(Change::COMMAND);
  }
  return plays;
}

bool Engine::return_to_playlist(const Part &light, uint32_t now_ms) {
  const auto last_of = [&](const Part &part) -> const Playlist * {
    if (light.is_zone() && &part != &light)
      return nullptr;
    const Playlist *last = this->playlist_of(part, part.look);
    for (const uint32_t zone : {light.place.id, part.place.id, uint32_t{0}})
      last = last == nullptr ? this->playlist_on(zone) : last;
    return last;
  };
  bool has_any = false;
  for (const Part &part : this->parts_)
    has_any |= last_of(part) != nullptr;
  if (!has_any)
    return false;

  const uint16_t brightness = (light.is_zone() ? light.look : this->summary().look).brightness;
  Order order;
  const auto order_of = [&](const Part &part) -> const Order * {
    const Playlist *playlist = last_of(part);
    if (playlist == nullptr)
      return nullptr;
    Look &look = order.look.emplace(part.look);
    look.effect = look.next_effect();
    look.on = true;
    look.brightness = brightness;
    look.join_playlist(playlist->head.id);
    order.command.transition_ms = playlist->head.transition_ms;
    return &order;
  };
  this->apply_all(nullptr, std::cref(order_of), now_ms);
  return true;
}

}  // namespace esphome::tm_leds
