// Designs a look in steps: its effect, its colours, its settings and its name.

import { DOMAIN } from "../config.js";
import { button, fill, h, press } from "../dom.js";
import { say } from "../words.js";
import { ColorList } from "./colors.js";
import { LookList } from "./list.js";
import { Renamer } from "./renamer.js";
import { Saver } from "./saver.js";
import { Settings } from "./settings.js";

export class Designer {
  #actions;
  #subject;
  #catalogue = null;
  #askedFor = null;
  #asks = 0;
  #step = "effect";
  #renaming = false;
  #steps = h("div.tabs.steps", { role: "group", "aria-label": say("step") });
  #panels;

  constructor(actions) {
    this.#actions = actions;
    const adjust = (data) => actions.call(DOMAIN, "play", this.#subject.playingIds, data);
    this.#panels = {
      effect: new LookList(
        (entry) => this.#play(entry),
        (name) => this.#rename(name),
      ),
      colors: new ColorList(adjust),
      settings: new Settings(adjust),
      save: new Saver(actions),
      rename: new Renamer(actions, () => this.#rename(null)),
    };
    const panels = Object.values(this.#panels).map(({ element }) => element);
    this.element = h("div.panel", {}, this.#steps, ...panels);
  }

  open(step = "effect") {
    this.#step = step;
    this.#renaming = false;
    // A look may have been replaced under the same name, which no state shows.
    if (step === "effect") this.#askedFor = null;
  }

  show(subject) {
    this.#subject = subject;
    this.#keepCatalogue();
    const steps = [
      "effect",
      subject.playingIds.length && subject.colored && "colors",
      Settings.usedBy(subject, this.#catalogue).length && "settings",
      subject.on && "save",
    ].filter(Boolean);
    const step = steps.includes(this.#step) ? this.#step : "effect";
    fill(this.#steps, steps, (each) => {
      const choose = () => {
        this.open(each);
        this.show(this.#subject);
      };
      return button(".tab", choose, say(`step_${each}`));
    });
    press(this.#steps, steps.indexOf(step));
    this.#steps.hidden = steps.length === 1;

    const shown = this.#renaming ? "rename" : step;
    for (const [key, { element }] of Object.entries(this.#panels)) element.hidden = key !== shown;
    if (this.#catalogue && !this.#renaming) this.#panels[step].show(subject, this.#catalogue);
  }

  async #keepCatalogue() {
    const { ids, attributes } = this.#subject;
    const key = JSON.stringify([ids, attributes.effect_list]);
    if (key === this.#askedFor) return;
    this.#askedFor = key;
    const ask = ++this.#asks;
    const catalogue = await this.#actions.sendQuietly({
      type: "tm_leds/look/list",
      entity_ids: ids,
    });
    if (!catalogue || ask !== this.#asks) return;
    this.#catalogue = catalogue;
    this.show(this.#subject);
  }

  /** `play` keeps several lights in step, but the first firmware, YAML effects and pictures lack it. */
  #play({ name: effect, builtIn }) {
    const { ids, joined } = this.#subject;
    if (!builtIn || (ids.length === 1 && !joined))
      this.#actions.call("light", "turn_on", ids, { effect });
    else this.#actions.call(DOMAIN, "play", joined ?? ids, { effect, join: Boolean(joined) });
  }

  #rename(name) {
    this.#renaming = name !== null;
    this.show(this.#subject);
    if (this.#renaming) this.#panels.rename.edit(name);
    else this.#steps.firstElementChild.focus();
  }
}
