// Feeds the request parser seeded mutations of valid requests. Usage: request_fuzz SEED ROUNDS
// LLVMFuzzerTestOneInput also suits libFuzzer: build with clang's -fsanitize=fuzzer and -DLIBFUZZER.

#include <algorithm>
#include <random>
#include <string>

#include "edge_api_request.h"
#include "support.h"

using namespace esphome::tm_leds;

static size_t accepted = 0;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static constexpr std::string_view WORDS[] = {"flash", "pulse"};
  static constexpr uint32_t PIXELS = 100;
  Request request({reinterpret_cast<const char *>(data), size});

  const uint32_t number = request.number("string", 3, 70);
  require(number >= 3 && number <= 70, "a number is outside its range");
  if (request.verb() == "paint") {
    const ColorList colors = request.colors("colors", 1, 4);
    require(colors.size() <= 4, "there are too many colours");
    for (size_t i = 0; i < colors.size(); i++)
      require(rgb_to_number(colors[i]) <= 0xFFFFFF, "a colour is out of range");
  } else if (request.verb() == "overlay") {
    require(request.choice("pattern", WORDS) < std::size(WORDS), "a word is not in the list");
  } else {
    std::vector<ZonePlace> room(3);
    const auto places = request.zones("table", PIXELS, room);
    std::vector<int> uses(PIXELS);
    for (const ZonePlace &place : places) {
      require(place.id != 0 && std::ranges::count(places, place.id, &ZonePlace::id) == 1, "a zone's id is bad");
      require(place.range.count != 0 && place.range.end() <= PIXELS, "a zone does not fit");
      for (uint32_t pixel = place.range.start; pixel < place.range.end(); pixel++)
        require(++uses[pixel] == 1, "zones overlap");
    }
  }
  accepted += request.accept();
  require(request.refusal().field.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == std::string_view::npos,
          "a refusal would echo text that JSON must escape");
  return 0;
}

#ifndef LIBFUZZER
int main(int, char **arguments) {
  static const std::string SEEDS[] = {"paint string=5 colors=AAAA/+9z", "overlay string=70 pattern=pulse",
                                      "zones string=3 table=1:0:10:0,4294967295:10:89:1,7:99:1:0"};
  static const std::string PIECES[] = {" ",
                                       "=",
                                       ":",
                                       ",",
                                       "0",
                                       "-1",
                                       "65536",
                                       "4294967296",
                                       "99999999999999999999999",
                                       " a=1 b=2 c=3 d=4 e=5",
                                       "\"",
                                       std::string(1, '\0'),
                                       "2:50:65536:0",
                                       "AAAA"};
  std::mt19937 random(atoi(arguments[1]));
  const size_t rounds = atoi(arguments[2]);
  for (size_t round = 0; round < rounds; round++) {
    std::string text = SEEDS[random() % std::size(SEEDS)];
    for (size_t changes = 1 + random() % 4; changes != 0; changes--) {
      const size_t at = random() % (text.size() + 1);
      const size_t cut = random() % 3 == 0 ? random() % 8 : 0;
      const std::string byte(random() % 2, static_cast<char>(random()));
      text.replace(at, cut, random() % 2 == 0 ? PIECES[random() % std::size(PIECES)] : byte);
    }
    // With no terminator behind it, a read past the end is seen.
    const std::vector<uint8_t> exact(text.begin(), text.end());
    LLVMFuzzerTestOneInput(exact.data(), exact.size());
  }
  printf("%zu\n", accepted);
}
#endif
