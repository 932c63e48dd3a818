// The settings that the running effect uses. They apply as they move.

import { field, h } from "../dom.js";
import { Slider } from "../slider.js";
import { say } from "../words.js";

const MAX_SPEED = 100;
const MAX_EXTENT = 20000;
const LOWEST = { size: 1, spacing: 0 };

/** Lengths in pixels for a slider: every small one, then ever wider steps. */
function ladder(lowest, highest, including) {
  const lengths = new Set([highest, including]);
  for (let length = lowest; length < highest; length += Math.max(1, Math.floor(length / 10))) {
    lengths.add(length);
  }
  return [...lengths].sort((a, b) => a - b);
}

class LengthSlider {
  #key;
  #highest;
  #lengths = [];
  #slider;

  constructor(key, adjust) {
    this.#key = key;
    const length = (position) => this.#lengths[position - LOWEST[key]];
    this.#slider = new Slider(
      "setting",
      say(key),
      (position) => `${say(key)} ${length(position)}`,
      (position) => adjust({ [key]: length(position) }),
      { live: true },
    );
    this.element = this.#slider.element;
  }

  show(value, highest) {
    const lowest = LOWEST[this.#key];
    // The steps must stay where they are during a drag.
    if (highest !== this.#highest || !this.#lengths.includes(value)) {
      this.#highest = highest;
      this.#lengths = ladder(lowest, highest, value);
    }
    this.#slider.show(
      lowest + this.#lengths.indexOf(value),
      lowest,
      lowest + this.#lengths.length - 1,
    );
  }
}

export class Settings {
  /** A light reports no value for a setting that its effect does not use. */
  static usedBy = ({ attributes }) =>
    ["speed", "size", "spacing", "reverse"].filter((key) => attributes[key] != null);

  #reverse = h("input", { type: "checkbox" });
  #reversed = false;
  #reversing = 0;
  #parts;

  constructor(adjust) {
    this.#reverse.addEventListener("change", async () => {
      this.#reversing++;
      await adjust({ reverse: this.#reverse.checked });
      this.#reversing--;
      this.#showReverse();
    });
    this.#parts = {
      speed: new Slider(
        "setting",
        say("speed"),
        (speed) => `${say("speed")} ${speed}`,
        (speed) => adjust({ speed }),
        { live: true },
      ),
      size: new LengthSlider("size", adjust),
      spacing: new LengthSlider("spacing", adjust),
      reverse: { element: field("check", say("reverse"), this.#reverse) },
    };
    this.element = h(
      "div.panel.settings",
      {},
      ...Object.values(this.#parts).map(({ element }) => element),
    );
  }

  show({ attributes, pixels }) {
    const used = Settings.usedBy({ attributes });
    for (const [key, { element }] of Object.entries(this.#parts))
      element.hidden = !used.includes(key);
    if (used.includes("speed")) this.#parts.speed.show(attributes.speed, 0, MAX_SPEED);
    for (const key of used.filter((each) => each in LOWEST)) {
      this.#parts[key].show(attributes[key], Math.min(pixels, MAX_EXTENT));
    }
    this.#reversed = Boolean(attributes.reverse);
    this.#showReverse();
  }

  #showReverse() {
    if (!this.#reversing) this.#reverse.checked = this.#reversed;
  }
}
