// A string's shapes and playlists, on its tape: a count and that many of each.

#include "edge_memory.h"
#include "edge_store.h"

namespace esphome::tm_leds {

namespace {

/// Its steps follow, and then the hash of each look's effect.
struct PlaylistRecord {
  Playlist::Head head;
  /// A bit for the slot of each part that plays it.
  uint32_t parts;
  uint16_t size;
  /// Of the steps, since a power cut can leave old records beside new ones.
  uint16_t crc;
};

static_assert(sizeof(Shape) == 212 && sizeof(PlaylistRecord) == 56, "Stored records have no padding");

}  // namespace

void Store::restore_lists_(bool with_parts) {
  Engine &engine = this->pipeline_.engine();
  Tape::Reader tape(this->tape_);
  std::vector<Shape> shapes(std::min<size_t>(tape.read<uint8_t>(), MAX_SHAPES));
  for (Shape &shape : shapes)
    shape = tape.read<Shape>();
  std::erase_if(shapes, [](const Shape &shape) { return !shape.is_sound(); });
  engine.set_shapes(std::move(shapes));

  for (size_t left = tape.read<uint8_t>(); left != 0; left--) {
    const auto record = tape.read<PlaylistRecord>();
    if (record.size > Playlist::MAX_BYTES || !can_spare({}, record.size, HEAP_TO_LEAVE_LATER_BYTES))
      break;
    Playlist playlist{record.head, std::vector<uint8_t>(record.size)};
    tape.read(playlist.steps);
    if (record.crc != crc16(playlist.steps.data(), record.size))
      break;
    playlist.each_effect([&](uint16_t &effect) { effect = this->effect_with_hash_(tape.read<uint32_t>()); });
    const uint32_t zone = record.head.zone;
    if (!playlist.is_sound(engine.effects()) || (zone != 0 && engine.parts().find(zone) == nullptr))
      continue;
    engine.run_from(record.head.since, millis());
    engine.set_playlist(std::move(playlist), false);
    for (Part &part : engine.parts()) {
      if (with_parts && (record.parts >> engine.parts().slot_of(part) & 1) != 0)
        part.look.join_playlist(record.head.id);
    }
  }
  engine.take_turns(millis(), false);
}

bool Store::save_lists_() {
  Engine &engine = this->pipeline_.engine();
  Tape::Writer tape(this->tape_);
  tape.write<uint8_t>(engine.shapes().size());
  for (const Shape &shape : engine.shapes())
    tape.write(shape);

  tape.write<uint8_t>(engine.playlists().size());
  for (Playlist &playlist : engine.playlists()) {
    const uint16_t size = playlist.steps.size();
    PlaylistRecord record{playlist.head, 0, size, crc16(playlist.steps.data(), size)};
    for (const Part &part : engine.parts())
      record.parts |= uint32_t{engine.playlist_of(part, part.look) == &playlist} << engine.parts().slot_of(part);
    tape.write(record);
    tape.write_bytes(playlist.steps);
    playlist.each_effect([&](const uint16_t &effect) { tape.write(this->effect_hash_(effect)); });
  }
  return tape.finish();
}

}  // namespace esphome::tm_leds
