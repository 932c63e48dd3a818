// Undo: the snapshots from before each change that the card has made to its lights.

const MAX_UNDOS = 50;

export class History {
  #requests;
  #onChange;
  #steps = [];
  /** Changes and undos are sent in the order in which they were made. */
  #queue = Promise.resolve();
  #jobs = 0;
  #effects = new Map();

  constructor(requests, onChange) {
    [this.#requests, this.#onChange] = [requests, onChange];
  }

  get canUndo() {
    return this.#steps.length > 0;
  }

  /** Run `send` after all before it. Calls with the same `gesture`, as in one drag, are one step. */
  change(entityIds, send, gesture = null) {
    const isNew = !gesture || this.#steps.at(-1)?.gesture !== gesture;
    const step = { gesture, entities: {} };
    if (isNew) this.#set([...this.#steps.slice(1 - MAX_UNDOS), step]);
    return this.#enqueue(async () => {
      if (isNew) await Promise.all(entityIds.map((id) => this.#read(id, step.entities)));
      const isDone = await send();
      if (!isDone && !gesture) this.#set(this.#steps.filter((each) => each !== step));
      return isDone;
    });
  }

  undo() {
    const step = this.#steps.at(-1);
    if (!step) return;
    this.#set(this.#steps.slice(0, -1));
    this.#enqueue(async () => {
      const data = { entities: step.entities, transition: 0 };
      if (!(await this.#requests.call("scene", "apply", null, data)))
        this.#set([...this.#steps, step]);
    });
  }

  /** An undo must not take away an effect that was chosen elsewhere since. */
  follow(states) {
    for (const { entity_id: id, state, attributes, context } of states) {
      if (state !== "on") continue;
      const isNew = this.#effects.has(id) && this.#effects.get(id) !== attributes.effect;
      this.#effects.set(id, attributes.effect);
      if (isNew && !this.#jobs && !this.#requests.hasCaused(context)) this.#steps = [];
    }
  }

  /** A light that is away has none, and is left out. */
  async #read(entityId, entities) {
    const message = { type: "tm_leds/snapshot", entity_id: entityId };
    const entry = await this.#requests.hass.callWS(message).catch(() => null);
    if (entry) entities[entityId] = entry;
  }

  #set(steps) {
    this.#steps = steps;
    this.#onChange();
  }

  #enqueue(job) {
    this.#jobs++;
    this.#queue = this.#queue.then(job).finally(() => this.#jobs--);
    return this.#queue;
  }
}
