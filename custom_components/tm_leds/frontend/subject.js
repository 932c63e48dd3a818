// The light that the controls act on, or several taken as one.

import { say } from "./words.js";

const CUSTOM = " (custom)";

function isOneColor(snapshot) {
  const parts = snapshot?.parts ?? snapshot?.members?.flatMap((member) => member.parts) ?? [];
  const lit = parts.filter((part) => part.lit);
  return lit.every(({ effect, picture, color }) => !effect && !picture && color === lit[0].color);
}

export class Subject {
  /** With `joined`, the ids of a house's lights in order, an effect runs along them all. */
  constructor(states, joined = null) {
    const lit = states.filter(({ state }) => state === "on");
    const inColor = ({ attributes }) => attributes.supported_color_modes?.includes("rgb");
    const playing = lit.filter(({ attributes }) => attributes.colors);

    this.ids = states.map(({ entity_id }) => entity_id);
    this.states = states;
    this.lit = lit;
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

  /** The look whose turn it is, while a playlist plays. */
  get playing() {
    return this.effect === "mixed" ? undefined : this.attributes.playing;
  }

  get percent() {
    return this.on ? Math.max(1, Math.round(this.brightness / 2.55)) : 0;
  }

  /** That of the brightest light, as a string reports that of its brightest zone. */
  get brightness() {
    return Math.max(...this.lit.map(({ attributes }) => attributes.brightness ?? 255));
  }

  /** The one colour that all its lit lights show, if there is one. */
  get color() {
    const own = this.lit.map(({ attributes: { effect, colors, rgb_color: color, snapshot } }) => {
      if (colors) return colors.length === 1 ? colors[0] : null;
      return effect === "off" || (effect !== "mixed" && isOneColor(snapshot)) ? color : null;
    });
    const distinct = new Set(own.filter((color) => color !== undefined).map(String));
    return distinct.size === 1 ? own.find(Boolean) : null;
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
    if (this.playing) return `${this.playing} · ${effect}`;
    if (effect === "off") return say("no_effect");
    if (effect === "mixed") return say("mixed");
    return effect === listedEffect ? effect : say("custom", { effect: listedEffect });
  }
}
