// Designs a look in steps: its effect, its colours, its settings and its name.

import { DOMAIN } from "../config.js";
import { button, fill, h, press } from "../dom.js";
import { say } from "../words.js";
import { ColorList } from "./colors.js";
import { Files } from "./files.js";
import { LookList } from "./list.js";
import { PlaylistEditor } from "./playlist.js";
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
  /** The panel that is open in the place of the list: `rename`, `playlist` or none. */
  #editor = null;
  #steps = h("div.tabs.steps", { role: "group", "aria-label": say("step") });
  #panels;
  #files;

  constructor(actions) {
    this.#actions = actions;
    const adjust = (data, gesture) =>
      actions.change(DOMAIN, "play", this.#subject.playingIds, data, gesture);
    this.#panels = {
      effect: new LookList(
        (entry) => this.#play(entry),
        ({ name, playlist }) => this.#edit(playlist ? "playlist" : "rename", playlist ?? name),
      ),
      colors: new ColorList(adjust),
      settings: new Settings(adjust),
      save: new Saver(actions),
      rename: new Renamer(actions, () => this.#closeEditor()),
      playlist: new PlaylistEditor(actions, (note) => this.#closeEditor(note)),
    };
    this.#files = new Files(actions, () => this.#edit("playlist"));
    this.#panels.effect.element.append(this.#files.element);
    const panels = Object.values(this.#panels).map(({ element }) => element);
    this.element = h("div.panel", {}, this.#steps, ...panels);
  }

  open(step = "effect") {
    [this.#step, this.#editor] = [step, null];
    this.#panels.effect.clearSearch();
    this.#files.tell("");
    // While the card was off the screen, it heard of no change to the looks.
    if (step === "effect") this.#askedFor = null;
  }

  show(subject) {
    this.#subject = subject;
    this.#keepCatalogue();
    // Changing the look whose turn it is would end its playlist.
    const isOwn = !subject.playing;
    const steps = [
      "effect",
      isOwn && subject.playingIds.length && subject.colored && "colors",
      isOwn && Settings.usedBy(subject, this.#catalogue).length && "settings",
      subject.on && !this.#showsYamlEffect() && "save",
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

    const shown = this.#editor ?? step;
    for (const [key, { element }] of Object.entries(this.#panels)) element.hidden = key !== shown;
    if (this.#catalogue) this.#panels[shown].show?.(subject, this.#catalogue);
  }

  /** Such an effect has no settings to save. */
  #showsYamlEffect() {
    const effect = this.#catalogue?.effects.find(({ name }) => name === this.#subject.effect);
    return effect && !effect.built_in;
  }

  async #keepCatalogue() {
    const { ids, attributes } = this.#subject;
    const key = JSON.stringify([ids, attributes.effect_list, this.#actions.looksRevision]);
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
  #play({ name, builtIn, palette }) {
    const { ids, joined, playingIds, lit, effect, listedEffect } = this.#subject;
    const play = (data) =>
      this.#actions.change(DOMAIN, "play", joined ?? ids, { ...data, join: Boolean(joined) });
    // It would lose its colours and settings.
    if (!palette && name === listedEffect && name !== effect && lit.length === ids.length) return;
    if (palette && playingIds.length)
      this.#actions.change(DOMAIN, "play", playingIds, { palette: name });
    else if (palette) play({ effect: "Pattern", palette: name });
    else if (builtIn && (ids.length > 1 || joined)) play({ effect: name });
    else this.#actions.change("light", "turn_on", ids, { effect: name });
  }

  #edit(editor, edited) {
    this.#editor = editor;
    this.show(this.#subject);
    this.#panels[editor].edit(edited);
    this.#panels[editor].element.querySelector("input").focus();
  }

  #closeEditor(note = "") {
    this.#editor = null;
    this.#files.tell(note);
    this.#actions.clearError();
    this.element.querySelector(".steps:not([hidden]) .tab, .choice").focus();
  }
}
