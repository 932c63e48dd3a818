// One light as the card follows it: its facts, its pixels, and what stands in the way.

import { perceived } from "./color.js";
import { isOurLight } from "./config.js";
import { Feed } from "./feed.js";
import { explain } from "./requests.js";
import { say } from "./words.js";

const PROBLEMS = ["memory", "start", "send", "stalled", "calls"];

export class Source {
  /** Its facts: undefined until they arrive, and null while it is away. */
  light;
  /** The id of its string's light. */
  stringId;
  /** Three bytes a pixel, for the screen. They are what the device sends, whatever the state. */
  colors = null;
  #misfit = false;
  #error = "";
  #feed;

  /** Once open, it is read while `element` can be seen. */
  constructor(element, entityId, actions, onChange, onFrame) {
    this.entityId = entityId;
    const receive = ({ light, away, frame, string, looks }) => {
      if (looks) {
        actions.looksRevision = looks;
        onChange();
        return;
      }
      if (frame) {
        this.colors = perceived(frame, this.light);
        onFrame();
        return;
      }
      if (!light) this.colors = null;
      this.light = light;
      this.stringId = string;
      this.#misfit = !light && !away;
      this.#error = "";
      onChange();
    };
    this.#feed = new Feed(element, receive, (error) => {
      this.#error = say("no_feed", { reason: explain(error) });
      onChange();
    });
  }

  follow(hass) {
    const { entityId } = this;
    const exists = hass.states[entityId] && isOurLight(hass, entityId);
    this.#feed.follow(hass.connection, exists ? entityId : null);
  }

  close() {
    this.#feed.follow(null, null);
    this.#feed.detach();
  }

  open() {
    this.#feed.attach();
  }

  /** Why the light cannot be used, if it cannot. */
  obstacle(hass) {
    const entity = this.entityId;
    const state = hass.states[entity];
    if (!entity) return say("no_entity");
    if (!state)
      return say(hass.config.state === "RUNNING" ? "unknown_entity" : "starting", { entity });
    if (!isOurLight(hass, entity)) return say("not_ours", { entity });
    if (state.state !== "unavailable") return null;
    return say(this.#misfit ? "misfit" : "away");
  }

  /** What is wrong with a light that can still be used. */
  get warning() {
    const problem = this.light?.problem;
    return this.#error || (PROBLEMS.includes(problem) ? say(`problem_${problem}`) : "");
  }
}
