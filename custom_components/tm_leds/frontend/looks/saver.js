// Saves what a light shows under a name, and asks before it replaces a look.

import { DOMAIN } from "../config.js";
import { field, h, setText } from "../dom.js";
import { Question } from "../question.js";
import { say } from "../words.js";

// Upper case, as it makes "ß" and "ss" alike, which the integration does too.
export const fold = (name) => name.trim().toUpperCase();

export class Saver {
  #actions;
  #lead;
  #ids;
  #replacing = null;
  #saved = null;
  #busy = false;
  #name = h("input", {
    type: "text",
    required: "",
    autocomplete: "off",
    oninput: () => this.#render(null, null),
  });
  #hint = h("p.hint", { role: "status" });
  #save = h("button.action.primary");
  #question = new Question(this.#save, this.#save, say("save"), say("replace"));
  element = h(
    "form.panel",
    { onsubmit: (event) => this.#submit(event) },
    h("div.row.naming", {}, field("field.wide", say("look_name"), this.#name), this.#save),
    this.#hint,
  );

  constructor(actions) {
    this.#actions = actions;
  }

  show({ lead, ids }) {
    this.#ids = ids;
    const changed = lead.attributes.effect !== this.#lead?.attributes.effect;
    this.#lead = lead;
    this.#render(
      this.#replacing,
      changed && lead.attributes.effect !== this.#saved ? null : this.#saved,
    );
  }

  async #submit(event) {
    event.preventDefault();
    if (this.#busy) return;
    this.#busy = true;
    await this.#saveAs(this.#name.value.trim(), this.#ids);
    this.#busy = false;
  }

  async #saveAs(name, entityIds) {
    if (this.#replacing === null) {
      const catalogue = await this.#actions.sendQuietly({
        type: "tm_leds/look/list",
        entity_ids: entityIds,
      });
      if (!catalogue) return;
      const other = catalogue.looks.find((look) => fold(look.name) === fold(name));
      if (other) return this.#render(other.name, null);
    }
    if (!(await this.#actions.call(DOMAIN, "save_look", entityIds, { name }))) return;
    this.element.reset();
    this.#render(null, name);
  }

  #render(replacing, saved) {
    if (replacing === null) this.#question.drop();
    else if (!this.#question.isAsked) this.#question.ask();
    [this.#replacing, this.#saved] = [replacing, saved];
    let hint =
      this.#ids.length > 1
        ? say("save_all_hint")
        : say("save_hint", { name: this.#lead.attributes.friendly_name });
    if (saved !== null) hint = say("saved", { name: saved });
    if (replacing !== null) hint = say("look_exists", { name: replacing });
    setText(this.#hint, hint);
    this.#hint.classList.toggle("warning", replacing !== null);
  }
}
