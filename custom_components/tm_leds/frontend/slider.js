// A range input in the manner of Home Assistant's own sliders.

import { h, setText } from "./dom.js";
import { newestOnly } from "./requests.js";

// A finger that has gone this far sideways is not scrolling.
const SIDEWAYS_PX = 10;

export class Slider {
  #input;
  #readout = h("span.readout", { "aria-hidden": "true" });
  #format;
  #live;
  #sendNewest;
  #reported = 0;
  /** While it is being moved: what it last `sent`, and whether a finger `mayScroll` from there. */
  #gesture = null;
  #commits = 0;

  /**
   * `commit` is given a value and the gesture that it is from, and resolves when that has been
   * answered. With `live`, it is called during a drag too.
   */
  constructor(kind, label, format, commit, { live = false, step = 1 } = {}) {
    [this.#format, this.#live, this.#sendNewest] = [format, live, newestOnly(commit)];
    this.#input = h("input", {
      type: "range",
      step,
      "aria-label": label,
      onpointerdown: ({ pointerType, clientX }) => {
        this.#gesture = { mayScroll: pointerType === "touch", fromX: clientX, isHeld: true };
      },
      onpointermove: ({ clientX }) => {
        if (this.#gesture?.mayScroll && Math.abs(clientX - this.#gesture.fromX) > SIDEWAYS_PX)
          this.#gesture.mayScroll = false;
      },
      oninput: () => this.#move(),
      onchange: () => this.#gesture?.isHeld || this.#end(),
      onpointerup: () => this.#gesture && this.#end(),
      onpointercancel: () => this.#cancel(),
    });
    this.element = h(`div.slider.${kind}`, {}, this.#input, this.#readout);
  }

  /** With `unset`, the light has no such value, so even the one that it rests on can be chosen. */
  show(value, min, max, unset = false) {
    Object.assign(this.#input, { min, max });
    this.element.classList.toggle("unset", unset);
    this.#reported = value;
    this.#settle();
  }

  #move() {
    this.#gesture ??= {};
    this.#gesture.hasMoved = true;
    this.#paint();
    if (this.#live && !this.#gesture.mayScroll) this.#send(this.#gesture);
  }

  #end() {
    const gesture = this.#gesture;
    this.#gesture = null;
    if (gesture?.hasMoved || (gesture && this.element.classList.contains("unset")))
      this.#send(gesture);
    this.#settle();
  }

  /** The browser has taken the finger for scrolling. */
  #cancel() {
    this.#gesture = null;
    this.#settle();
  }

  async #send(gesture) {
    if (gesture.sent === this.#input.value) return;
    gesture.sent = this.#input.value;
    this.#commits++;
    await this.#sendNewest(this.#input.valueAsNumber, gesture);
    this.#commits--;
    this.#settle();
  }

  #settle() {
    if (this.#gesture || this.#commits) return;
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
