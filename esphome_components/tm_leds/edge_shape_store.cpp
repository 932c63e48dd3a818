#include "edge_shape_store.h"

#include "engine_view.h"

namespace esphome::tm_leds {

static constexpr uint32_t KEY_SALT = fnv1a_hash("tm_leds shapes");

static uint32_t hash_of(const Shape &shape) {
  uint32_t hash = KEY_SALT;
  for (const uint8_t byte : std::span(reinterpret_cast<const uint8_t *>(&shape), sizeof(shape)))
    hash = fnv1a_hash_extend(hash, byte);
  return hash | 1;
}

ShapeStore::Slot &ShapeStore::slot_(size_t index) {
  if (index == this->slots_.size())
    this->slots_.push_back({this->light_.make_entity_preference<Record>(fnv1a_hash_extend(KEY_SALT, uint8_t(index)))});
  return this->slots_[index];
}

std::vector<Shape> ShapeStore::load() {
  std::vector<Shape> shapes;
  for (Record record{}; shapes.size() < MAX_SHAPES && this->slot_(shapes.size()).preference.load(&record);) {
    if (record.version != Record::VERSION || record.crc != record.own_crc() || !record.shape.is_sound())
      break;
    this->slot_(shapes.size()).hash = hash_of(record.shape);
    shapes.push_back(record.shape);
  }
  return shapes;
}

bool ShapeStore::save(std::span<const Shape> shapes) {
  bool changed = false;
  for (size_t index = 0; index <= shapes.size(); index++) {
    const bool is_end = index == shapes.size();
    const uint32_t hash = is_end ? 0 : hash_of(shapes[index]);
    Slot &slot = this->slot_(index);
    // A longer table may have left records further on, so the end is written with any change.
    if (hash == slot.hash && !(is_end && changed))
      continue;
    Record record{is_end ? Shape{} : shapes[index], Record::VERSION, 0};
    record.crc = record.own_crc();
    if (slot.preference.save(&record)) {
      slot.hash = hash;
      changed = true;
    }
  }
  return changed;
}

}  // namespace esphome::tm_leds
