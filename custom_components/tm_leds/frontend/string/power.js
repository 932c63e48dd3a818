// The string's draw against its budget, and the current of a TM1829.

import { DOMAIN } from "../config.js";
import { h, icon, setText } from "../dom.js";
import { Slider } from "../slider.js";
import { say } from "../words.js";

const OUTPUTS = ["red", "green", "blue", "total"];

export class Power {
  #entityId;
  #draw = h("span.draw");
  #limiting = h("span.badge", {}, say("limiting"));
  #meter = h("div.meter", { role: "meter", "aria-label": say("meter") });
  #current = h("span");
  #toggle = h(
    "button.disclosure",
    { type: "button", title: say("set_current"), "aria-expanded": "false" },
    this.#current,
    icon("chevron-down"),
  );
  #drawer = h("div.currents", { hidden: "" });
  #sliders = {};

  constructor(actions) {
    for (const output of OUTPUTS) {
      const label = say(output);
      this.#sliders[output] = new Slider(
        output,
        say("current_of", { output: label }),
        (ma) => `${label} ${ma} mA`,
        (ma) => actions.call(DOMAIN, "set_current", this.#entityId, { [output]: ma }),
      );
      this.#drawer.append(this.#sliders[output].element);
    }
    this.#toggle.addEventListener("click", () => {
      this.#toggle.ariaExpanded = this.#drawer.hidden;
      this.#drawer.hidden = !this.#drawer.hidden;
    });
    this.element = h(
      "div.power",
      {},
      h("div.summary", {}, icon("flash"), this.#draw, this.#limiting, this.#toggle),
      this.#meter,
      this.#drawer,
    );
  }

  show(entityId, { draw_ma, budget_ma, voltage_mv, limiting, currents }, language) {
    this.#entityId = entityId;
    const number = (value, digits) =>
      value.toLocaleString(language, { maximumFractionDigits: digits });
    const amperes = (ma) => (ma < 1000 ? `${number(ma, 0)} mA` : `${number(ma / 1000, 2)} A`);
    const draw = budget_ma
      ? say("draw_of", { draw: amperes(draw_ma), budget: amperes(budget_ma) })
      : amperes(draw_ma);
    const watts = voltage_mv ? ` · ${number((draw_ma * voltage_mv) / 1e6, 1)} W` : "";
    setText(this.#draw, draw + watts);
    this.#limiting.hidden = !limiting;

    const share = Math.min(1, draw_ma / (budget_ma || Infinity));
    this.#meter.hidden = !budget_ma;
    this.#meter.ariaValueNow = Math.round(100 * share);
    this.#meter.style.setProperty("--fill", share);
    this.#meter.classList.toggle("limiting", limiting);

    const values = Object.values(currents).map(({ ma }) => ma);
    this.#toggle.hidden = !values.length;
    setText(this.#current, `${(new Set(values).size > 1 ? values : [values[0]]).join(" / ")} mA`);
    for (const [output, slider] of Object.entries(this.#sliders)) {
      const current = currents[output];
      slider.element.hidden = !current;
      if (current) slider.show(current.ma, current.min_ma, current.max_ma);
    }
  }
}
