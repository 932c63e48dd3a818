// A row of dots that shows what a look is like. script/gallery draws the effects' from the engine.

import { bands } from "../color.js";
import { h } from "../dom.js";

const SHEET = new URL("strips.png", import.meta.url);
const { pixels, frames, effects } = await (
  await fetch(new URL("strips.json", import.meta.url))
).json();

function sample(kind, style) {
  const dots = h(`span.dots${kind}`);
  Object.assign(dots.style, style);
  for (const [name, value] of Object.entries({ pixels, frames, effects: effects.length })) {
    dots.style.setProperty(`--${name}`, value);
  }
  return h("span.sample", {}, dots);
}

/** Firmware that is newer than the card may have effects that it has no picture of. */
export function effectSample(name) {
  const index = effects.indexOf(name);
  if (index < 0) return "";
  const backgroundPositionX = `${(100 * index) / (effects.length - 1)}%`;
  return sample(".moving", { backgroundImage: `url("${SHEET}")`, backgroundPositionX });
}

export function colorSample(colors) {
  const stretched = Array.from(
    { length: pixels },
    (_, at) => colors[Math.floor((at * colors.length) / pixels)],
  );
  return sample("", { background: bands(stretched) });
}
