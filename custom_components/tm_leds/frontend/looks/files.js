// The row under the list of looks: a new playlist, and looks to and from a file.

import { DOMAIN } from "../config.js";
import { button, h, icon, iconButton } from "../dom.js";
import { say } from "../words.js";

// Home Assistant drops a connection that sends over 4 MiB at once.
const MAX_BYTES = 3500000;

export class Files {
  #actions;
  #picker = h("input", {
    type: "file",
    accept: ".json,application/json",
    hidden: "",
    onchange: () => this.#import(),
  });
  #report = h("div.report", { role: "status" });

  constructor(actions, newPlaylist) {
    this.#actions = actions;
    const row = h(
      "div.row",
      {},
      button(".action", newPlaylist, icon("playlist-plus"), say("new_playlist")),
      iconButton("download", say("export"), () => this.#export()),
      iconButton("upload", say("import"), () => this.#picker.click()),
      this.#picker,
    );
    this.element = h("div.panel", {}, row, this.#report);
  }

  /** Show a line of text, and behind it any `details`. */
  tell(text, details = []) {
    const list = h("ul.scroller", {}, ...details.map((line) => h("li", {}, line)));
    const whole = details.length ? h("details", {}, h("summary", {}, text), list) : text;
    this.#report.replaceChildren(...(text ? [whole] : []));
  }

  async #export() {
    const library = await this.#actions.ask(DOMAIN, "export_looks", {});
    if (!library) return;
    const file = new Blob([JSON.stringify(library, null, 1)], { type: "application/json" });
    const href = URL.createObjectURL(file);
    h("a", { href, download: "tm_leds_looks.json" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  async #import() {
    const [file] = this.#picker.files;
    if (!file) return;
    const data = file.size > MAX_BYTES ? null : await file.text();
    this.#picker.value = "";
    this.tell(data === null ? say("file_too_large", { size: MAX_BYTES / 1e6 }) : "");
    const report = data !== null && (await this.#actions.ask(DOMAIN, "import_looks", { data }));
    if (!report) return;
    const { imported, changed, skipped } = report;
    this.tell(say("imported", { imported: imported.length, skipped: skipped.length }), [
      ...skipped.map(({ name, reason }) => `${name}: ${reason}`),
      ...changed.map(({ name, changes }) => `${name}: ${changes.join("; ")}.`),
    ]);
  }
}
