// Colours are [r, g, b], each from 0 to 255.

const SINGLE_COLOR_TINT = [1, 0.9, 0.72];
// In the dark an LED's lowest step is plain to see, and on a screen it is black. So a lit pixel's
// strongest part is raised to at least FLOOR, by less and less up to KNEE.
const FLOOR = 96;
const KNEE = 150;
const ZONE_COLORS = ["#4fc3f7", "#ffb74d", "#ba68c8", "#81c784", "#f06292", "#fff176"];

export const css = (color) => `rgb(${color.join(" ")})`;

export const zoneColor = (index) => ZONE_COLORS[index % ZONE_COLORS.length];

export const toHex = (color) =>
  `#${color.map((part) => part.toString(16).padStart(2, "0")).join("")}`;

export const fromHex = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

export const fromHue = (hue) =>
  [5, 3, 1].map((offset) => {
    const sector = (offset + hue / 60) % 6;
    return Math.round(255 * (1 - Math.max(0, Math.min(sector, 4 - sector, 1))));
  });

export function toHue([red, green, blue]) {
  const max = Math.max(red, green, blue);
  const spread = max - Math.min(red, green, blue);
  if (!spread) return 0;
  let sector = 4 + (red - green) / spread;
  if (max === red) sector = 6 + (green - blue) / spread;
  else if (max === green) sector = 2 + (blue - red) / spread;
  return (sector % 6) * 60;
}

const toSrgb = (light) =>
  255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);

/**
 * Return a frame's pixels as a screen must show them to look the same, three bytes each.
 *
 * The bytes on the wire are amounts of light. Drawn as they are, half brightness would look black.
 */
export function perceived({ colors, scale }, { gamma, tied }) {
  const bytes = atob(colors);
  const [reds, greens, blues] = scale.map((part) =>
    Float32Array.from({ length: 256 }, (_, byte) => ((byte / 255) ** gamma * part) / 1000),
  );
  const tables = [reds, greens, blues].map((lights) => lights.map(toSrgb));
  const shown = new Uint8ClampedArray(bytes.length);
  const color = [0, 0, 0];
  for (let at = 0; at < bytes.length; at += 3) {
    if (tied) {
      const byte = (offset) => bytes.charCodeAt(at + offset);
      const level = toSrgb((reds[byte(0)] + greens[byte(1)] + blues[byte(2)]) / 3);
      for (let i = 0; i < 3; i++) color[i] = level * SINGLE_COLOR_TINT[i];
    } else {
      for (let i = 0; i < 3; i++) color[i] = tables[i][bytes.charCodeAt(at + i)];
    }
    const peak = Math.max(color[0], color[1], color[2]);
    const gain = peak > 0 && peak < KNEE ? 1 + FLOOR / peak - FLOOR / KNEE : 1;
    for (let i = 0; i < 3; i++) shown[at + i] = color[i] * gain;
  }
  return shown;
}

/** A CSS background of equal bands, one for each colour. */
export function bands(colors) {
  const edge = (index) => `${(100 * index) / colors.length}%`;
  const stops = colors.map((color, index) => `${css(color)} ${edge(index)} ${edge(index + 1)}`);
  return `linear-gradient(90deg, ${stops.join(", ")})`;
}
