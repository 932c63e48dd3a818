// Renames or deletes a saved look.

import { DOMAIN } from "../config.js";
import { button, field, h, icon, setText } from "../dom.js";
import { Question } from "../question.js";
import { say } from "../words.js";

export class Renamer {
  #actions;
  #close;
  #look;
  #busy = false;
  #name = h("input", { type: "text", required: "", autocomplete: "off" });
  #hint = h("p.hint");
  #deleteLabel = h("span");
  #delete = button(".action.danger", () => this.#remove(), icon("delete"), this.#deleteLabel);
  #question = new Question(this.#delete, this.#deleteLabel, say("delete"), say("really_delete"));
  element = h(
    "form.panel",
    { onsubmit: (event) => this.#rename(event) },
    h("div.row", {}, field("field.wide", say("look_name"), this.#name)),
    this.#hint,
    h(
      "div.row.end",
      {},
      this.#delete,
      button(".action", () => this.#close(), say("cancel")),
      h("button.action.primary", {}, say("rename")),
    ),
  );

  constructor(actions, close) {
    this.#actions = actions;
    this.#close = close;
  }

  edit(name) {
    this.#look = this.#name.value = name;
    setText(this.#hint, say("rename_hint", { name }));
    this.#question.drop();
  }

  #rename(event) {
    event.preventDefault();
    const message = { type: "tm_leds/look/rename", name: this.#look, new_name: this.#name.value };
    this.#request(() => this.#actions.send(message));
  }

  #remove() {
    if (!this.#question.isAsked) this.#question.ask();
    else this.#request(() => this.#actions.call(DOMAIN, "delete_look", null, { name: this.#look }));
  }

  async #request(send) {
    if (this.#busy) return;
    this.#busy = true;
    const done = await send();
    this.#busy = false;
    if (done) this.#close();
  }
}
