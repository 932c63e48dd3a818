// Renames or deletes a saved look.

import { DOMAIN } from "../config.js";
import { button, field, h, setText } from "../dom.js";
import { DeleteButton } from "../question.js";
import { say } from "../words.js";

export class Renamer {
  #actions;
  #close;
  #look;
  #busy = false;
  #name = h("input", { type: "text", required: "", autocomplete: "off" });
  #hint = h("p.hint");
  #delete = new DeleteButton(() => this.#remove());
  element = h(
    "form.panel",
    { onsubmit: (event) => this.#rename(event) },
    h("div.row", {}, field("field.wide", say("look_name"), this.#name)),
    this.#hint,
    h(
      "div.row.end",
      {},
      this.#delete.element,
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
    this.#delete.drop();
  }

  #rename(event) {
    event.preventDefault();
    const message = { type: "tm_leds/look/rename", name: this.#look, new_name: this.#name.value };
    this.#request(() => this.#actions.send(message));
  }

  #remove() {
    this.#request(() => this.#actions.call(DOMAIN, "delete_look", null, { name: this.#look }));
  }

  async #request(send) {
    if (this.#busy) return;
    this.#busy = true;
    const done = await send();
    this.#busy = false;
    if (done) this.#close();
  }
}
