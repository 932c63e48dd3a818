// The searchable list of saved looks and effects.

import { button, h, iconButton } from "../dom.js";
import { say } from "../words.js";
import { colorSample, effectSample } from "./samples.js";

/** So that "cafe" finds "Café", and any apostrophe or none finds another. */
const plain = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\p{M}\p{P}`ʼ]/gu, "")
    .toLowerCase();

function lookEntry({ name, effect, colors, playable }) {
  const about = playable ? (effect ?? say("about_picture")) : say("about_unplayable", { effect });
  const builtIn = Boolean(effect);
  return { name, about, builtIn, saved: true, disabled: !playable, sample: colorSample(colors) };
}

function playlistEntry(playlist) {
  const { name, looks } = playlist;
  return { name, about: looks.join(", "), builtIn: true, saved: true, playlist };
}

function paletteEntry({ name, colors }) {
  return {
    name,
    label: say("palette", { name }),
    about: "",
    palette: true,
    sample: colorSample(colors),
  };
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

  clearSearch() {
    this.#search.value = "";
    this.#filter();
  }

  show(subject, { effects, looks, playlists, palettes }) {
    const key = JSON.stringify([effects, looks, playlists]);
    if (key !== this.#shown) {
      this.#shown = key;
      this.#rows = [];
      const none = { name: "off", label: say("no_effect"), about: say("about_no_effect") };
      this.#list.replaceChildren(
        this.#group(say("playlists"), playlists.map(playlistEntry)),
        this.#group(say("saved_looks"), looks.map(lookEntry)),
        this.#group(say("effects"), [none, ...effects.map(effectEntry)]),
        this.#group(say("palettes"), palettes.map(paletteEntry)),
      );
      this.#filter();
    }
    const current = subject.on && subject.listedEffect;
    for (const { entry, choice } of this.#rows)
      choice.ariaPressed = !entry.palette && entry.name === current;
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
      ? iconButton("pencil", say(entry.playlist ? "edit_playlist" : "edit_look", { name }), () =>
          this.#edit(entry),
        )
      : "";
    const element = h("div.entry", {}, choice, edit);
    this.#rows.push({ entry, choice, element, text: plain(words.textContent) });
    return element;
  }

  #filter() {
    const wanted = plain(this.#search.value).split(/\s+/);
    // Palettes have a step of their own, and are listed here only for a search.
    for (const { entry, element, text } of this.#rows)
      element.hidden =
        !wanted.every((word) => text.includes(word)) || Boolean(entry.palette && !wanted.join(""));
    for (const group of this.#list.children)
      group.hidden = !group.querySelector(".entry:not([hidden])");
    this.#nothing.hidden = !this.#rows.length || this.#rows.some(({ element }) => !element.hidden);
  }
}
