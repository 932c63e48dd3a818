// A row of buttons, of which one is chosen.

import { button, fill, h, press } from "./dom.js";

export class Chips {
  #choose;

  constructor(label, choose) {
    this.#choose = choose;
    this.element = h("div.chips", { role: "group", "aria-label": label });
  }

  /** Each chip has an `id` and a `name`, and may have a `color`. */
  show(chips, chosenId) {
    fill(this.element, chips, ({ id, name, color }) => {
      const chip = button(".chip", () => this.#choose(id), h("span", {}, name));
      if (color) chip.style.setProperty("--zone", color);
      return chip;
    });
    press(
      this.element,
      chips.findIndex(({ id }) => id === chosenId),
    );
  }
}
