// The editor's undo and redo. The browser's own would forget everything whenever a script changes the text.

const PAUSE = 700; // milliseconds without typing, after which a new step begins
const MOST_STEPS = 500;

/** A state is {text, start, end}: the text and its selection. */
export class History {
  #past = [];
  #future = [];
  #last = {};

  /** Note the state before a change. Changes of one `kind` in quick succession are one step. */
  record(state, kind = null) {
    const time = performance.now();
    if (!kind || kind !== this.#last.kind || time - this.#last.time > PAUSE) this.#past.push(state);
    if (this.#past.length > MOST_STEPS) this.#past.shift();
    this.#future = [];
    this.#last = { kind, time };
  }

  undo(state) {
    return this.#move(state, this.#past, this.#future);
  }

  redo(state) {
    return this.#move(state, this.#future, this.#past);
  }

  #move(state, from, to) {
    this.#last = {};
    if (from.length) to.push(state);
    return from.pop();
  }
}
