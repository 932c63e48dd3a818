// A range input in the manner of Home Assistant's own sliders.

import { h, setText } from "./dom.js";

export class Slider {
  #input;
  #readout = h("span.readout", { "aria-hidden": "true" });
  #format;
  #reported = 0;
  #dragging = false;
  #commits = 0;

  /** `commit` sends a value and resolves when it has been answered. */
  constructor(kind, label, format, commit) {
    this.#format = format;
    this.#input = h("input", {
      type: "range",
      "aria-label": label,
      oninput: () => {
        this.#dragging = true;
        this.#paint();
      },
      onchange: async () => {
        this.#dragging = false;
        this.#commits++;
        await commit(this.#input.valueAsNumber);
        this.#commits--;
        this.#settle();
      },
      // A drag that ends where it began, or that turns into scrolling, brings no change event.
      onpointerup: () => this.#release(),
      onpointercancel: () => this.#release(),
    });
    this.element = h(`div.slider.${kind}`, {}, this.#input, this.#readout);
  }

  show(value, min, max) {
    Object.assign(this.#input, { min, max });
    this.#reported = value;
    this.#settle();
  }

  #release() {
    setTimeout(() => {
      this.#dragging = false;
      this.#settle();
    });
  }

  #settle() {
    if (this.#dragging || this.#commits) return;
    this.#input.value = this.#reported;
    this.#paint();
  }

  #paint() {
    const { valueAsNumber: value, min, max } = this.#input;
    this.element.style.setProperty("--fill", max > +min ? (value - min) / (max - min) : 1);
    this.#input.ariaValueText = this.#format(value);
    setText(this.#readout, this.#format(value));
  }
}
