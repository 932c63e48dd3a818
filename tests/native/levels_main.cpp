// Prints the frames of one colour at each brightness, from the engine alone. test_levels.py gives the numbers:
// PIXELS MILLIAMPS DITHER PAINTED COLOUR BRIGHTEST FRAMES BUDGET_MA. With MILLIAMPS 0 the current is fixed.

#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "engine.h"
#include "engine_frame.h"
#include "engine_power.h"

using namespace esphome::tm_leds;

int main(int /*count*/, char **words) {
  const auto number = [words](int index) -> uint32_t { return atol(words[index]); };
  const uint16_t pixels = number(1);
  const bool adjustable = number(2) != 0;
  const uint32_t set_ua = 1000 * (adjustable ? number(2) : 15);
  const Rgb color = rgb_from_number(number(5));
  const uint32_t allowed_ua = 1000 * number(8);

  uint16_t gamma[256]{};
  for (int byte = 1; byte < 256; byte++)
    gamma[byte] = std::max(1L, std::lround(65535 * std::pow(byte / 255.0, 2.8)));
  std::vector<uint8_t> canvas(Canvas::bytes_for(pixels));
  std::vector<uint8_t> frame(BYTES_PER_PIXEL * pixels);
  Engine engine(pixels, 0);
  engine.curve().gamma = gamma;
  engine.canvas().attach(canvas.data(), pixels);
  Currents currents(adjustable ? 10 : 0);
  currents.configure({set_ua, set_ua, set_ua}, {set_ua, set_ua, set_ua});
  FrameWriter writer({{}, static_cast<uint8_t>(adjustable ? 254 : 255), adjustable, number(3) != 0}, {pixels, pixels});
  const PowerModel model({"", 0, 255, 1.0f, 255, 0});

  Part &string = engine.parts().rest();
  engine.apply(string, {.on = true, .color = color}, 0);
  if (number(4) != 0)
    engine.paint(string, {}, {}, 0);
  for (uint32_t brightness = 1; brightness <= number(6); brightness++) {
    engine.apply(string, {.brightness = level_from_byte(brightness)}, 0);
    for (uint32_t i = 0; i < number(7); i++) {
      const PerOutput<uint32_t> current_ua = writer.write(engine, currents, 0, frame);
      if (const uint32_t demand_ua = model.leds_ua(frame, current_ua); allowed_ua != 0 && demand_ua > allowed_ua)
        model.limit(frame, current_ua, demand_ua, allowed_ua, allowed_ua / 25);
      printf("%02x", current_ua[0] / 1000);
      for (const uint8_t byte : frame)
        printf("%02x", byte);
    }
  }
}
