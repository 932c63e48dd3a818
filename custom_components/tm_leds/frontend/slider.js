// A range input in the manner of Home Assistant's own sliders.

import { h, setText } from "./dom.js";
import { newestOnly } from "./requests.js";

export class Slider {
  #input;
  #readout = h("span.readout", { "aria-hidden": "true" });
  #format;
  #reported = 0;
  #dragging = false;
  #commits = 0;

  /** `commit` sends a value and resolves when it has been answered. With `live`, it does so during a drag. */
  constructor(kind, label, format, commit, { live = false, step = 1 } = {}) {
    const sendNewest = newestOnly(commit);
    const send = async () => {
      this.#commits++;
      await sendNewest(this.#input.valueAsNumber);
      this.#commits--;
      this.#settle();
    };
    this.#format = format;
    this.#input = h("input", {
      type: "range",
      step,
      "aria-label": label,
      oninput: () => {
        this.#dragging = true;
        this.#paint();
        if (live) send();
      },
      onchange: () => {
        this.#dragging = false;
        if (live) this.#settle();
        else send();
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
