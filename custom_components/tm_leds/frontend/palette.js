// Chooses a colour: by hue, from swatches, or with the browser's own picker.

import { css, fromHex, fromHue, toHex, toHue } from "./color.js";
import { button, fill, h } from "./dom.js";
import { Slider } from "./slider.js";
import { say } from "./words.js";

export const COLORS = {
  warm_white: [255, 197, 143],
  white: [255, 255, 255],
  red: [255, 0, 0],
  orange: [255, 140, 0],
  green: [0, 255, 0],
  blue: [0, 0, 255],
  pink: [255, 64, 200],
};

export class Palette {
  #choose;
  #hue;
  #custom;
  #swatches = h("div.presets");

  /** `beside` are further elements for the row of the hue. */
  constructor(choose, ...beside) {
    this.#choose = choose;
    this.#hue = new Slider(
      "hue",
      say("hue"),
      (hue) => `${hue}°`,
      (hue) => choose(fromHue(hue)),
    );
    this.#custom = h("input", {
      type: "color",
      "aria-label": say("other_color"),
      onchange: () => choose(fromHex(this.#custom.value)),
    });
    const custom = h("label.swatch.custom", { title: say("other_color") }, this.#custom);
    this.element = h(
      "div.palette",
      {},
      h("div.tints", {}, this.#hue.element, ...beside),
      h("div.swatches", {}, this.#swatches, custom),
    );
  }

  /** Offer `presets`, colours by the key of their name, and unless `presetsOnly` any other. Mark `chosen`. */
  show(presets, chosen, presetsOnly = false) {
    const entries = Object.entries(presets);
    fill(this.#swatches, entries, ([name, color]) => {
      const swatch = button(".swatch", () => this.#choose(color));
      swatch.title = swatch.ariaLabel = say(name);
      swatch.style.background = css(color);
      return swatch;
    });
    entries.forEach(([, color], index) => {
      this.#swatches.children[index].ariaPressed = String(color) === String(chosen);
    });
    this.element.classList.toggle("presets-only", presetsOnly);
    this.#hue.show(chosen ? Math.round(toHue(chosen)) : 0, 0, 360, new Set(chosen).size < 2);
    if (chosen && !this.#custom.matches(":focus")) this.#custom.value = toHex(chosen);
  }
}
