#include "edge_tape.h"

namespace esphome::tm_leds {

uint32_t Tape::Record::hash() const {
  uint32_t hash = 0;
  for (const uint8_t byte : this->bytes)
    hash = fnv1a_hash_extend(hash, byte);
  return hash;
}

Tape::Slot &Tape::slot_(size_t index) {
  if (index == this->slots_.size())
    this->slots_.push_back(
        {this->light_.make_entity_preference<Record>(fnv1a_hash_extend(this->salt_, uint16_t(index))), {}});
  return this->slots_[index];
}

void Tape::Reader::read(std::span<uint8_t> bytes) {
  Record &record = this->record_;
  for (uint8_t &byte : bytes) {
    if (this->at_ % record.bytes.size() == 0 && !this->has_ended_) {
      Slot &slot = this->tape_.slot_(this->at_ / record.bytes.size());
      this->has_ended_ =
          !slot.preference.load(&record) || record.version != Record::VERSION || record.crc != record.own_crc();
      if (this->has_ended_)
        record = {};
      slot.hash = record.hash();
    }
    byte = record.bytes[this->at_++ % record.bytes.size()];
  }
}

void Tape::Writer::write_bytes(std::span<const uint8_t> bytes) {
  for (const uint8_t byte : bytes) {
    this->record_.bytes[this->at_++ % this->record_.bytes.size()] = byte;
    if (this->at_ % this->record_.bytes.size() == 0)
      this->flush_();
  }
}

void Tape::Writer::flush_() {
  Record &record = this->record_;
  Slot &slot = this->tape_.slot_((this->at_ - 1) / record.bytes.size());
  if (const uint32_t hash = record.hash(); slot.hash != hash) {
    record.version = Record::VERSION;
    record.crc = record.own_crc();
    slot.hash = slot.preference.save(&record) ? std::optional(hash) : std::nullopt;
    this->has_changed_ = true;
  }
  record = {};
}

bool Tape::Writer::finish() {
  if (this->at_ % this->record_.bytes.size() != 0)
    this->flush_();
  return this->has_changed_;
}

}  // namespace esphome::tm_leds
