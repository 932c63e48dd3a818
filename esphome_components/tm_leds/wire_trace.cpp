#include "wire_trace.h"

#include <cerrno>
#include <charconv>
#include <cinttypes>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <filesystem>

namespace esphome::tm_leds {

static constexpr const char *SIGNAL_NAMES[] = {"data", "backup"};
static constexpr char FIRST_SIGNAL_CODE = '!';

uint64_t monotonic_ns() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

void Trace::open(const std::vector<std::string> &light_ids, std::span<const bool> levels) {
  const char *folder = getenv("TM_LEDS_TRACE");
  if (folder == nullptr || *folder == '\0')
    return;
  const auto path_of = [folder](const std::string &id) { return std::filesystem::path(folder) / (id + ".vcd"); };
  const auto path = path_of(light_ids.front());
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  for (const std::string &id : light_ids)
    std::filesystem::remove(path_of(id), error);
  this->file_ = fopen(path.c_str(), "w");
  if (this->file_ == nullptr) {
    fprintf(stderr, "Cannot write %s: %s. Set TM_LEDS_TRACE to a writable folder\n", path.c_str(), strerror(errno));
    return;
  }
  // Lights that share a bus share its trace.
  for (const std::string &id : std::span(light_ids).subspan(1))
    std::filesystem::create_hard_link(path, path_of(id), error);

  this->start_ns_ = this->stamped_ns_ = monotonic_ns();
  fprintf(this->file_, "$comment start_ns %" PRIu64 " $end\n$timescale 1 ns $end\n$scope module tm_leds $end\n",
          this->start_ns_);
  for (size_t signal = 0; signal < levels.size(); signal++)
    fprintf(this->file_, "$var wire 1 %c %s $end\n", static_cast<int>(FIRST_SIGNAL_CODE + signal),
            SIGNAL_NAMES[signal]);
  fputs("$upscope $end\n$enddefinitions $end\n#0\n", this->file_);
  for (size_t signal = 0; signal < levels.size(); signal++)
    this->set(this->start_ns_, signal, levels[signal]);
  this->end_frame(this->start_ns_);
}

void Trace::stamp_(uint64_t time_ns) {
  if (time_ns == this->stamped_ns_)
    return;
  this->stamped_ns_ = time_ns;
  char text[24] = "#";
  char *end = std::to_chars(text + 1, text + sizeof(text) - 1, time_ns - this->start_ns_).ptr;
  *end++ = '\n';
  fwrite(text, 1, end - text, this->file_);
}

void Trace::set(uint64_t time_ns, size_t signal, bool level) {
  this->stamp_(time_ns);
  const char text[] = {level ? '1' : '0', static_cast<char>(FIRST_SIGNAL_CODE + signal), '\n'};
  fwrite(text, 1, sizeof(text), this->file_);
}

void Trace::end_frame(uint64_t time_ns) {
  this->stamp_(time_ns);
  fflush(this->file_);
}

}  // namespace esphome::tm_leds
