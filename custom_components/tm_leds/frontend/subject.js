// The light that the controls act on, or several taken as one.

import { say } from "./words.js";

const CUSTOM = " (custom)";

export class Subject {
  /** With `joined`, the ids of a house's lights in order, an effect runs along them all. */
  constructor(states, joined = null) {
    const lit = states.filter(({ state }) => state === "on");
    const inColor = ({ attributes }) => attributes.supported_color_modes?.includes("rgb");
    const playing = lit.filter(({ attributes }) => attributes.colors);

    this.ids = states.map(({ entity_id }) => entity_id);
    this.joined = joined;
    /** The state that stands for all. */
    this.lead = playing.find(inColor) ?? playing[0] ?? lit[0] ?? states[0];
    this.attributes = this.lead.attributes;
    this.on = lit.length > 0;
    this.colored = states.some(inColor);
    /** Those that run a built-in effect, and so have settings. */
    this.playingIds = playing.map(({ entity_id }) => entity_id);
    this.pixels = states.reduce((sum, { attributes }) => sum + (attributes.pixel_count ?? 0), 0);
    const effects = new Set(lit.map(({ attributes }) => attributes.effect));
    this.effect = effects.size > 1 ? "mixed" : (this.attributes.effect ?? "off");
  }

  get percent() {
    return this.on ? Math.max(1, Math.round((this.attributes.brightness ?? 255) / 2.55)) : 0;
  }

  /** The entry of the effect list that it shows, whatever its settings. */
  get listedEffect() {
    const listed = this.attributes.effect_list?.includes(this.effect);
    return listed || !this.effect.endsWith(CUSTOM)
      ? this.effect
      : this.effect.slice(0, -CUSTOM.length);
  }

  get effectName() {
    const { effect, listedEffect } = this;
    if (effect === "off") return say("no_effect");
    if (effect === "mixed") return say("mixed");
    return effect === listedEffect ? effect : say("custom", { effect: listedEffect });
  }
}
