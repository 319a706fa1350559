// The file of `schemec play FILE`. Work on it has the file's key as its id, and the `version` that it was made from.

import configuration from "./configuration.js";
import { notify } from "./elements.js";
import { ask } from "./server_host.js";
import { keptWork, workFrom } from "./work.js";

const INTERVAL = 200; // milliseconds between looks at the file
const { file } = configuration;

export const isOfFile = (work) => work.id === file?.key;

export class FollowedFile {
  #disk = { version: "" }; // the latest news of the file
  #announced = null; // the version or the problem that the reader has been told about
  #turn = Promise.resolve();

  /** `current` gives the work in the editor, and `setText` changes it. `onNews` follows a load or a save. */
  constructor(current, setText, onNews) {
    Object.assign(this, { current, setText, onNews });
  }

  /** The work on the file: what was left unsaved, if anything was, and otherwise the file as it is. */
  async work(earlier = keptWork().find(isOfFile)) {
    await this.#inTurn(() => this.#look());
    const work = earlier ?? { ...workFrom({ name: file.name }), id: file.key };
    if (file.machine) work.setups[0].machine = file.machine;
    if (!work.edited && this.#disk.version) Object.assign(work, { text: this.#disk.text, version: this.#disk.version });
    this.#announced = null;
    return work;
  }

  async follow() {
    try {
      if (isOfFile(this.current())) await this.#inTurn(async () => this.#reconcile(await this.#look()));
    } catch {
      return notify(
        `schemec play has ended, so ${file.name} is no longer followed. Your work is kept in this browser.`,
      );
    }
    setTimeout(() => this.follow(), INTERVAL);
  }

  isSaved(work) {
    return work.text === this.#disk.text;
  }

  save() {
    return this.#inTurn(async () => {
      const work = this.current();
      const { text } = work;
      const { version, problem } = await ask("save", { text, version: work.version ?? "" });
      this.#announced = null;
      notify(problem);
      if (problem) return;
      this.#disk = { version, text };
      work.version = version;
      this.onNews();
    }).catch(() => notify(`${file.name} was not saved, because schemec play has ended.`));
  }

  /** One request at a time, so that a look which began before a save cannot report the old text after it. */
  #inTurn(action) {
    const done = this.#turn.then(action);
    this.#turn = done.catch(() => {});
    return done;
  }

  /** Ask for news. The result is the problem in reading the file, if there is one. */
  async #look() {
    const news = await ask("file", { version: this.#disk.version });
    if (news.text !== undefined) this.#disk = news;
    return news.problem;
  }

  #reconcile(problem) {
    const work = this.current();
    const { version, text } = this.#disk;
    const news = problem ?? (version === work.version ? null : version);
    if (!isOfFile(work) || news === this.#announced) return;
    this.#announced = news;
    const keepMine = () => {
      work.version = version;
      this.onNews();
    };
    const load = () => {
      this.setText(text);
      keepMine();
    };
    notify(problem);
    if (problem || !news) return;
    if (!work.edited || work.text === text) load();
    else
      notify(`${file.name} has changed on disk, and you have unsaved changes here.`, {
        "Load the file": load,
        "Keep mine": keepMine,
      });
  }
}
