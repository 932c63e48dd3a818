// Makes, changes and deletes a playlist.

import { DOMAIN } from "../config.js";
import { button, field, fill, h, iconButton, setText } from "../dom.js";
import { DeleteButton } from "../question.js";
import { say } from "../words.js";
import { fold } from "./saver.js";

const NEW = { name: "", looks: [], each: [], transition: 2, shuffle: false };
const USUAL_SECONDS = 30;

const seconds = (attributes) =>
  h("input", { type: "number", required: "", min: 0, max: 86400, step: 0.1, ...attributes });

export class PlaylistEditor {
  #actions;
  #close;
  #catalogue;
  /** The name that it is saved under, or "" for a new one. */
  #savedAs = "";
  #items = [];
  #busy = false;
  #name = h("input", {
    type: "text",
    required: "",
    autocomplete: "off",
    oninput: () => this.#render(),
  });
  #rows = h("ol.turns");
  // Every key changes a list's choice, so a button does the adding.
  #choice = h("select");
  #adder = iconButton("plus", say("add_look"), () => this.#add());
  #transition = seconds();
  #shuffle = h("input", { type: "checkbox" });
  #hint = h("p.hint", { role: "status" });
  #delete = new DeleteButton(() => this.#remove());
  #save = h("button.action.primary", {}, say("save"));
  element = h(
    "form.panel",
    { onsubmit: (event) => this.#submit(event) },
    h("div.row", {}, field("field.wide", say("playlist_name"), this.#name)),
    this.#rows,
    h("div.row.naming", {}, field("field.wide", say("look_to_add"), this.#choice), this.#adder),
    h(
      "div.row.naming",
      {},
      field("field", say("fade_seconds"), this.#transition),
      field("check", say("shuffle"), this.#shuffle),
    ),
    this.#hint,
    h(
      "div.row.end",
      {},
      this.#delete.element,
      button(".action", () => this.#close(), say("cancel")),
      this.#save,
    ),
  );

  /** `close` is given what the user should know of the playlist that was saved, if anything. */
  constructor(actions, close) {
    [this.#actions, this.#close] = [actions, close];
  }

  edit({ name, looks, each, transition, shuffle } = NEW) {
    this.#savedAs = this.#name.value = name;
    this.#items = looks.map((look, index) => ({ look, seconds: each[index] }));
    [this.#transition.value, this.#shuffle.checked] = [transition, shuffle];
    this.#delete.drop();
    this.#render();
  }

  show(_subject, catalogue) {
    this.#catalogue = catalogue;
    const option = ({ name }) => h("option", { value: name }, name);
    const groups = [
      [say("saved_looks"), catalogue.looks.map(({ name }) => ({ name }))],
      [say("effects"), catalogue.effects.map(({ name }) => ({ name }))],
    ];
    fill(this.#choice, groups, ([label, looks]) => h("optgroup", { label }, ...looks.map(option)));
    this.#showState();
  }

  #add() {
    const seconds = this.#items.at(-1)?.seconds ?? USUAL_SECONDS;
    if (this.#choice.value) this.#items.push({ look: this.#choice.value, seconds });
    this.#render();
  }

  #moveUp(index) {
    this.#items.splice(index - 1, 2, this.#items[index], this.#items[index - 1]);
    this.#render();
    this.#rows.children[index - 1].querySelector("button:enabled").focus();
  }

  #takeOut(index) {
    this.#items.splice(index, 1);
    this.#render();
    this.#choice.focus();
  }

  #row(item, index) {
    const name = item.look;
    const time = seconds({ "aria-label": say("seconds_of", { name }), value: item.seconds });
    time.addEventListener("input", () => (item.seconds = time.valueAsNumber));
    const up = iconButton("arrow-up", say("move_look", { name }), () => this.#moveUp(index));
    up.disabled = index === 0;
    const out = iconButton("minus", say("remove_look", { name }), () => this.#takeOut(index));
    return h("li.row", {}, h("span.name", {}, name), h("span.field", {}, time), "s", up, out);
  }

  #render() {
    this.#rows.replaceChildren(...this.#items.map((item, index) => this.#row(item, index)));
    this.#showState();
  }

  #showState() {
    const { looks = [], playlists = [], most_steps: most } = this.#catalogue ?? {};
    const isTaken = ({ name }) => name !== this.#savedAs && fold(name) === fold(this.#name.value);
    const other = [...looks, ...playlists].find(isTaken);
    setText(this.#hint, other ? say("look_exists", other) : say("playlist_hint"));
    this.#hint.classList.toggle("warning", Boolean(other));
    this.#adder.disabled = this.#items.length >= most;
    this.#save.disabled = !this.#items.length || Boolean(other);
    this.#delete.element.hidden = !this.#savedAs;
  }

  #submit(event) {
    event.preventDefault();
    this.#request(async () => {
      const name = this.#name.value.trim();
      if (this.#savedAs && this.#savedAs !== name) {
        const message = { type: "tm_leds/look/rename", name: this.#savedAs, new_name: name };
        if (!(await this.#actions.send(message))) return false;
        this.#savedAs = name;
      }
      return this.#actions.ask(DOMAIN, "save_playlist", {
        name,
        looks: this.#items.map(({ look }) => look),
        each: this.#items.map((item) => item.seconds),
        transition: this.#transition.valueAsNumber,
        shuffle: this.#shuffle.checked,
      });
    });
  }

  #remove() {
    this.#request(() => this.#actions.call(DOMAIN, "delete_look", null, { name: this.#savedAs }));
  }

  async #request(send) {
    if (this.#busy) return;
    this.#busy = true;
    const result = await send();
    this.#busy = false;
    const names = result.needs_home_assistant?.join(", ");
    if (result) this.#close(names ? say("needs_home_assistant", { names }) : "");
  }
}
