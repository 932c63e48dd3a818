// Renames or deletes a saved look.

import { DOMAIN } from "../config.js";
import { button, field, h, icon, setText } from "../dom.js";
import { say } from "../words.js";

export class Renamer {
  #actions;
  #close;
  #look;
  #confirming = false;
  #busy = false;
  #name = h("input", { type: "text", required: "", autocomplete: "off" });
  #hint = h("p.hint");
  #deleteLabel = h("span");
  element = h(
    "form.panel",
    { onsubmit: (event) => this.#rename(event) },
    h("div.row", {}, field("field.wide", say("look_name"), this.#name)),
    this.#hint,
    h(
      "div.row.end",
      {},
      button(".action.danger", () => this.#remove(), icon("delete"), this.#deleteLabel),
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
    this.#confirm(false);
    this.#name.focus();
  }

  #confirm(confirming) {
    this.#confirming = confirming;
    setText(this.#deleteLabel, say(confirming ? "really_delete" : "delete"));
  }

  #rename(event) {
    event.preventDefault();
    const message = { type: "tm_leds/look/rename", name: this.#look, new_name: this.#name.value };
    this.#request(() => this.#actions.send(message));
  }

  #remove() {
    if (!this.#confirming) this.#confirm(true);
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
