// The colours of a running effect: edited one by one, or taken from a palette.

import { bands, css } from "../color.js";
import { button, fill, h, iconButton, press } from "../dom.js";
import { COLORS, Palette } from "../palette.js";
import { newestOnly } from "../requests.js";
import { say } from "../words.js";

const PRESETS = { ...COLORS, dark: [0, 0, 0] };

export class ColorList {
  #send;
  #catalogue;
  #reported = [];
  /** Ahead of `#reported` while an edit is on its way, so that the next one builds on it. */
  #colors = [];
  #sending = 0;
  #chosen = 0;
  #swatches = h("div.color-list");
  #move = iconButton("arrow-left", say("move_color"), () => this.#moveForward());
  #remove = iconButton("minus", say("remove_color"), () => this.#splice(this.#chosen, 1));
  #add = iconButton("plus", say("add_color"), () => this.#append());
  #palette = new Palette((color) => this.#splice(this.#chosen, 1, color));
  #palettes = h("div.palettes.scroller", { role: "group", "aria-label": say("palettes") });
  element = h(
    "div.panel",
    {},
    this.#palettes,
    h("div.row.end", {}, this.#swatches, this.#move, this.#remove, this.#add),
    this.#palette.element,
  );

  constructor(adjust) {
    this.#send = newestOnly((colors) => adjust({ colors }));
  }

  show(subject, catalogue) {
    this.#catalogue = catalogue;
    this.#reported = subject.attributes.colors;
    this.#render();
  }

  #append() {
    const unused = Object.values(COLORS).find(
      (color) => !this.#colors.some((own) => same(own, color)),
    );
    this.#chosen = this.#colors.length;
    this.#splice(this.#chosen, 0, unused ?? COLORS.white);
  }

  #moveForward() {
    const at = --this.#chosen;
    this.#splice(at, 2, this.#colors[at + 1], this.#colors[at]);
  }

  #splice(...change) {
    this.#set(this.#colors.toSpliced(...change));
  }

  async #set(colors) {
    this.#colors = colors;
    this.#sending++;
    this.#render();
    await this.#send(colors);
    this.#sending--;
    this.#render();
  }

  #render() {
    if (!this.#sending) this.#colors = this.#reported;
    const colors = this.#colors;
    const { palettes, max_colors: limit } = this.#catalogue;
    this.#chosen = Math.min(this.#chosen, colors.length - 1);

    fill(this.#swatches, [...colors.keys()], (index) => {
      const swatch = button(".swatch", () => {
        this.#chosen = index;
        this.#render();
      });
      swatch.ariaLabel = say("color_number", { number: index + 1 });
      return swatch;
    });
    colors.forEach(
      (color, index) => (this.#swatches.children[index].style.background = css(color)),
    );
    press(this.#swatches, this.#chosen);
    this.#move.disabled = this.#chosen === 0;
    this.#remove.disabled = colors.length === 1;
    this.#add.disabled = colors.length >= limit;
    this.#palette.show(PRESETS, colors[this.#chosen]);

    fill(this.#palettes, palettes, (palette) => {
      const sample = h("span.bands");
      sample.style.background = bands(palette.colors);
      return button(".choice", () => this.#set(palette.colors), sample, palette.name);
    });
    press(
      this.#palettes,
      palettes.findIndex((palette) => same(palette.colors, colors)),
    );
  }
}

const same = (one, other) => String(one) === String(other);
