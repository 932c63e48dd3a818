// Chooses a colour: by hue, from swatches, or with the browser's own picker.

import { css, fromHex, fromHue, toHex, toHue } from "./color.js";
import { button, fill, h } from "./dom.js";
import { Slider } from "./slider.js";

export const COLORS = {
  "Warm white": [255, 197, 143],
  White: [255, 255, 255],
  Red: [255, 0, 0],
  Orange: [255, 140, 0],
  Green: [0, 255, 0],
  Blue: [0, 0, 255],
  Pink: [255, 64, 200],
};

export class Palette {
  #choose;
  #hue;
  #custom;
  #swatches = h("div.presets");

  constructor(choose) {
    this.#choose = choose;
    this.#hue = new Slider(
      "hue",
      "Hue",
      (hue) => `${hue}°`,
      (hue) => choose(fromHue(hue)),
    );
    this.#custom = h("input", {
      type: "color",
      "aria-label": "Other colour",
      onchange: () => choose(fromHex(this.#custom.value)),
    });
    const custom = h("label.swatch.custom", { title: "Other colour" }, this.#custom);
    this.element = h(
      "div.palette",
      {},
      this.#hue.element,
      h("div.swatches", {}, this.#swatches, custom),
    );
  }

  /** Offer `presets`, colours by name, and unless `presetsOnly` any other. Mark `chosen`. */
  show(presets, chosen, presetsOnly = false) {
    const entries = Object.entries(presets);
    fill(this.#swatches, entries, ([name, color]) => {
      const swatch = button(".swatch", () => this.#choose(color));
      swatch.title = swatch.ariaLabel = name;
      swatch.style.background = css(color);
      return swatch;
    });
    entries.forEach(([, color], index) => {
      this.#swatches.children[index].ariaPressed = String(color) === String(chosen);
    });
    this.element.classList.toggle("presets-only", presetsOnly);
    this.element.classList.toggle("hueless", new Set(chosen).size < 2);
    this.#hue.show(chosen ? Math.round(toHue(chosen)) : 0, 0, 360);
    if (chosen && !this.#custom.matches(":focus")) this.#custom.value = toHex(chosen);
  }
}
