// A button that asks before it acts.

import { button, h, icon, setText } from "./dom.js";
import { say } from "./words.js";

// Longer than the gap in a double tap, or before a held key repeats.
const DEAF_MS = 700;

export class Question {
  isAsked = false;
  #button;
  #label;
  #words;
  #timer;

  /** The `label` inside the button reads `plain`, or `asking` while the question stands. */
  constructor(button, label, plain, asking) {
    [this.#button, this.#label, this.#words] = [button, label, [plain, asking]];
    // Before any other listener, and before a form is submitted.
    button.addEventListener("click", (event) => this.#guard(event), { capture: true });
    this.drop();
  }

  ask() {
    this.#set(true);
    this.#timer = setTimeout(() => (this.#button.ariaDisabled = null), DEAF_MS);
  }

  drop() {
    this.#set(false);
  }

  #set(isAsked) {
    clearTimeout(this.#timer);
    this.isAsked = isAsked;
    this.#button.ariaDisabled = isAsked ? "true" : null;
    setText(this.#label, this.#words[Number(isAsked)]);
  }

  #guard(event) {
    if (!this.#button.ariaDisabled) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

/** It calls `remove` once its question has been answered. */
export class DeleteButton {
  #question;

  constructor(remove) {
    const label = h("span");
    const press = () => (this.#question.isAsked ? remove() : this.#question.ask());
    this.element = button(".action.danger", press, icon("delete"), label);
    this.#question = new Question(this.element, label, say("delete"), say("really_delete"));
  }

  drop() {
    this.#question.drop();
  }
}
