// The settings that the running effect uses, as the device describes them. They apply as they move.

import { field, h } from "../dom.js";
import { Slider } from "../slider.js";
import { choiceOf, labelOf } from "../words.js";

/** Lengths in pixels for a slider: every small one, then ever wider steps. */
function ladder(lowest, highest, including) {
  const lengths = new Set([highest, including]);
  for (let length = lowest; length < highest; length += Math.max(1, Math.floor(length / 10))) {
    lengths.add(length);
  }
  return [...lengths].sort((a, b) => a - b);
}

class NumberSlider {
  #row;
  #slider;

  constructor(row, send) {
    const label = labelOf(row);
    this.#row = row;
    this.#slider = new Slider("setting", label, (value) => `${label} ${value}`, send, {
      live: true,
    });
    this.element = this.#slider.element;
  }

  show(value) {
    this.#slider.show(value, this.#row.low, this.#row.high);
  }
}

class LengthSlider {
  #row;
  #highest;
  #lengths = [];
  #slider;

  constructor(row, send) {
    const label = labelOf(row);
    const length = (position) => this.#lengths[position - row.low];
    this.#row = row;
    this.#slider = new Slider(
      "setting",
      label,
      (position) => `${label} ${length(position)}`,
      (position, gesture) => send(length(position), gesture),
      { live: true },
    );
    this.element = this.#slider.element;
  }

  show(value, pixels) {
    const { low, high } = this.#row;
    const highest = Math.min(pixels, high);
    // The steps must stay where they are during a drag.
    if (highest !== this.#highest || !this.#lengths.includes(value)) {
      this.#highest = highest;
      this.#lengths = ladder(low, highest, value);
    }
    this.#slider.show(low + this.#lengths.indexOf(value), low, low + this.#lengths.length - 1);
  }
}

/** A tick box or a list. While a change is on its way, it shows that and not the light's state. */
class Picker {
  #input;
  #property;
  #value;
  #sending = 0;

  constructor(row, send) {
    const isFlag = row.kind === "flag";
    this.#property = isFlag ? "checked" : "value";
    const option = (word) => h("option", { value: word }, choiceOf(row, word));
    this.#input = isFlag
      ? h("input", { type: "checkbox" })
      : h("select", {}, ...row.choices.map(option));
    this.#input.addEventListener("change", async () => {
      this.#sending++;
      await send(this.#input[this.#property]);
      this.#sending--;
      this.show(this.#value);
    });
    this.element = field(isFlag ? "check" : "field", labelOf(row), this.#input);
  }

  show(value) {
    this.#value = value;
    if (!this.#sending) this.#input[this.#property] = value;
  }
}

const CONTROLS = { flag: Picker, choice: Picker, pixels: LengthSlider };

export class Settings {
  /** A light reports no value for a setting that its effect does not use. */
  static usedBy = ({ attributes }, catalogue) =>
    (catalogue?.settings ?? []).filter(({ name }) => attributes[name] != null);

  #adjust;
  #controls = new Map();
  element = h("div.panel.settings");

  constructor(adjust) {
    this.#adjust = adjust;
  }

  show({ attributes, pixels }, { settings }) {
    for (const row of settings.filter(({ name }) => !this.#controls.has(name))) {
      const Control = Object.hasOwn(CONTROLS, row.kind) ? CONTROLS[row.kind] : NumberSlider;
      const control = new Control(row, (value, gesture) =>
        this.#adjust({ [row.name]: value }, gesture),
      );
      this.#controls.set(row.name, control);
      this.element.append(control.element);
    }
    for (const [name, control] of this.#controls) {
      control.element.hidden = attributes[name] == null;
      if (!control.element.hidden) control.show(attributes[name], pixels);
    }
  }
}
