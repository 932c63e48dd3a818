#include "engine_palettes.h"

#include "engine_effects_hex.h"

namespace esphome::tm_leds {

namespace {

using effects::COLORS;

// These look pale on a screen because gamma is still to come: 0x80 gives a seventh of the light of 0xFF.
// The code generator reads the names from here, so each row begins with its name.
constexpr Palette PALETTES[] = {
    // Bulbs
    {"Warm White", COLORS<0xFFC880>},
    {"Warm Bulbs", COLORS<0xFFC070, 0xFFB058, 0xFFD090>},
    {"Classic Bulbs", COLORS<0xFF0000, 0x00E020, 0xFF9000, 0x0040FF, 0xFFD040>},
    {"Vintage Bulbs", COLORS<0xFF5030, 0xFFB850, 0x50D070, 0xFFD8A0, 0x40A0E0>},
    {"Cool White", COLORS<0xFFFFFF, 0xC8E0FF>},
    // Holidays
    {"Candy Cane", COLORS<0xFF0000, 0xFFFFFF>},
    {"Christmas", COLORS<0xFF0000, 0x00FF00, 0xFFC860>},
    {"Holly", COLORS<0x00D020, 0x00FF50, 0xFF0010>},
    {"Hanukkah", COLORS<0x0040FF, 0xFFFFFF, 0x60B0FF>},
    {"Kwanzaa", COLORS<0xFF0000, 0x000000, 0x00FF00>},
    {"New Year", COLORS<0xFFC030, 0xFFFFFF, 0xFFD890, 0xB0C8FF>},
    {"Lunar New Year", COLORS<0xFF0000, 0xFFC000, 0xFF4000>},
    {"Valentine", COLORS<0xFF0020, 0xFF60A8, 0xFFD0E0>},
    {"Mardi Gras", COLORS<0xA000FF, 0x00FF30, 0xFFC800>},
    {"Holi", COLORS<0xFF00A0, 0xFFE000, 0x00E0FF, 0x30FF00, 0xFF7800, 0xA000FF>},
    {"St Patrick", COLORS<0x00FF20, 0xFFFFFF, 0xFF9000>},
    {"Nowruz", COLORS<0x30FF40, 0xFFFFFF, 0xFF2030, 0xFFD040>},
    {"Ramadan", COLORS<0x00E070, 0xFFC840, 0xFFF0D0>},
    {"Easter", COLORS<0xFF98C8, 0xFFF080, 0x90FFB0, 0x90C8FF, 0xD098FF>},
    {"Pride", COLORS<0xFF0000, 0xFF8800, 0xFFE800, 0x00FF00, 0x0040FF, 0xB000FF>},
    {"Red White and Blue", COLORS<0xFF0000, 0xFFFFFF, 0x0020FF>},
    {"Mid-Autumn", COLORS<0xFFE8A0, 0xFF9020, 0x3040E0>},
    {"Halloween", COLORS<0xFF7800, 0xA000FF, 0x50FF00>},
    {"Day of the Dead", COLORS<0xFF9800, 0xFF0098, 0x9800FF, 0x00E0D0>},
    {"Diwali", COLORS<0xFF9000, 0xFFD020, 0xFF0078, 0xFF4800>},
    {"Thanksgiving", COLORS<0xFF8000, 0xE03010, 0xFFC040, 0xB87030>},
    // Nature
    {"Spring", COLORS<0x70FF50, 0xFFF060, 0xFF90C0>},
    {"Cherry Blossom", COLORS<0xFF80B0, 0xFFC0D8, 0xFFF0F0>},
    {"Tropical", COLORS<0x00FFC0, 0xFFE000, 0xFF5070, 0x50FF20>},
    {"Autumn", COLORS<0xFF3000, 0xFF8800, 0xFFC800, 0xA8C000>},
    {"Frost", COLORS<0x60A8FF, 0xB0F0FF, 0xFFFFFF>},
    {"Forest", COLORS<0x00B030, 0x60FF20, 0x00E080, 0xB8E000>},
    {"Sea", COLORS<0x0030FF, 0x0098FF, 0x00FFD0>},
    {"Sunset", COLORS<0xFFC020, 0xFF7000, 0xFF2060, 0x9020E0>},
    {"Embers", COLORS<0xC00000, 0xFF5000, 0xFFA000>},
    {"Northern Lights", COLORS<0x00FF60, 0x00D8FF, 0xA040FF>},
    {"Lavender", COLORS<0xA060FF, 0xD0A0FF, 0x7070FF>},
    // Parties
    {"Spectrum", COLORS<0xFF0000, 0xFF9800, 0xFFFF00, 0x00FF00, 0x00FFFF, 0x0000FF, 0xA000FF, 0xFF00B0>},
    {"Neon", COLORS<0xFF00C0, 0x00FFFF, 0xC0FF00>},
};

}  // namespace

std::span<const Palette> palettes() { return PALETTES; }

}  // namespace esphome::tm_leds
