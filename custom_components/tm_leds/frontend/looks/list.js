// The searchable list of saved looks and effects.

import { button, h, iconButton } from "../dom.js";
import { say } from "../words.js";
import { colorSample, effectSample } from "./samples.js";

/** So that "cafe" finds "Café". */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function lookEntry({ name, effect, colors, playable }) {
  const about = playable ? (effect ?? say("about_picture")) : say("about_unplayable", { effect });
  const builtIn = Boolean(effect);
  return { name, about, builtIn, saved: true, disabled: !playable, sample: colorSample(colors) };
}

function effectEntry({ name, about, flashes, built_in: builtIn }) {
  const sample = builtIn ? effectSample(name) : "";
  return { name, about: builtIn ? about : say("about_own_effect"), builtIn, flashes, sample };
}

export class LookList {
  #choose;
  #edit;
  #shown;
  #rows = [];
  #search = h("input", {
    type: "search",
    autocomplete: "off",
    placeholder: say("search"),
    "aria-label": say("search"),
    oninput: () => this.#filter(),
  });
  #list = h("div.scroller");
  #nothing = h("p.hint", { hidden: "" }, say("nothing_found"));
  element = h(
    "div.panel",
    {},
    h("div", {}, h("div.field", {}, this.#search)),
    this.#list,
    this.#nothing,
  );

  constructor(choose, edit) {
    this.#choose = choose;
    this.#edit = edit;
  }

  show(subject, { effects, looks }) {
    const key = JSON.stringify([effects, looks]);
    if (key !== this.#shown) {
      this.#shown = key;
      this.#rows = [];
      const none = { name: "off", label: say("no_effect"), about: say("about_no_effect") };
      this.#list.replaceChildren(
        this.#group(say("saved_looks"), looks.map(lookEntry)),
        this.#group(say("effects"), [none, ...effects.map(effectEntry)]),
      );
      this.#filter();
    }
    const current = subject.on && subject.listedEffect;
    for (const { name, choice } of this.#rows) choice.ariaPressed = name === current;
  }

  #group(title, entries) {
    const rows = entries.map((entry) => this.#row(entry));
    return h("section", {}, h("h3", {}, title), h("div.entries", {}, ...rows));
  }

  #row(entry) {
    const { name, label = name, about, flashes, sample = "" } = entry;
    const badge = flashes ? h("span.badge", {}, say("flashes")) : "";
    const words = h(
      "span.words",
      {},
      h("strong", {}, label),
      " ",
      badge,
      " ",
      h("small", {}, about),
    );
    const choice = button(".choice", () => this.#choose(entry), words, sample);
    choice.ariaLabel = label;
    choice.setAttribute("aria-description", flashes ? `${say("flashes")}. ${about}` : about);
    choice.disabled = Boolean(entry.disabled);
    const edit = entry.saved
      ? iconButton("pencil", say("edit_look", { name }), () => this.#edit(name))
      : "";
    const element = h("div.entry", {}, choice, edit);
    this.#rows.push({ name, choice, element, text: plain(words.textContent) });
    return element;
  }

  #filter() {
    const wanted = plain(this.#search.value).split(/\s+/);
    for (const { element, text } of this.#rows)
      element.hidden = !wanted.every((word) => text.includes(word));
    for (const group of this.#list.children)
      group.hidden = !group.querySelector(".entry:not([hidden])");
    this.#nothing.hidden = this.#rows.some(({ element }) => !element.hidden);
  }
}
