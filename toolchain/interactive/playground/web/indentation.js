// How far to indent a line. The rule is that of the REPL's nesting.py, with one for controllers added.

import { hasBody, isController, isInstruction, tokensOf } from "./scheme.js";

const isAtom = (token) => token?.kind === "atom";
const widthOf = (text) => [...text].reduce((at, each) => (each === "\t" ? at + 8 - (at % 8) : at + 1), 0);

/** A text whose lines are being indented, from the top down. Positions stay those of the original text. */
class Layout {
  margins = new Map(); // the new indentation of a line, by the position at which it starts

  constructor(text) {
    this.text = text;
    this.tokens = tokensOf(text);
  }

  /** The column for the line that starts at a position, or null if that is in a string or a comment. */
  indentationAt(position) {
    const last = this.tokens.findLast((each) => each.start < position);
    if (!last) return 0;
    if (last.end >= position) return null;
    const list = last.kind === "open" ? last : last.list;
    const earlier = list.items.filter((each) => each.start < position);
    const next = list.items[earlier.length];
    const first = next && this.#lineStart(next.start) === position ? next : null; // on this line
    const isCode = isController(list) || (list.isTop && earlier.length === 1 && isAtom(earlier[0]));
    const isStatement = (token) => isAtom(token) || isInstruction(token);
    if (isCode && earlier.length && isStatement(earlier.at(-1)) && (!first || isStatement(first))) {
      return this.#inController(list, earlier, isAtom(first));
    }
    if (list.isTop) return first && isInstruction(first) ? 2 : 0;
    const [head, operand] = earlier;
    if (!head) return this.#column(list.end);
    if (isAtom(head) && !list.isData) {
      if (hasBody(head.word)) return this.#column(list.start) + 2;
      if (operand) return this.#column(operand.start);
    }
    return this.#column(head.start);
  }

  /** A label goes under the last label, and an instruction under the last instruction. */
  #inController(list, earlier, isLabel) {
    const isAligned = (token) => !this.#before(token.start).trim() || (list.isData && token === earlier[0]);
    const columnOfLast = (holds) => {
      const found = earlier.findLast((each) => holds(each) && isAligned(each));
      return found && this.#column(found.start);
    };
    const margin = list.isTop ? 0 : this.#column(list.end);
    const [label, instruction] = [columnOfLast(isAtom), columnOfLast(isInstruction)];
    if (isLabel) return label ?? Math.max(margin, (instruction ?? 0) - 2);
    return instruction ?? (label ?? margin) + 2;
  }

  #lineStart(position) {
    return position && this.text.lastIndexOf("\n", position - 1) + 1;
  }

  /** The text from the start of its line to a position, with the line's new indentation if it has one. */
  #before(position) {
    const start = this.#lineStart(position);
    const text = this.text.slice(start, position);
    return this.margins.has(start) ? " ".repeat(this.margins.get(start)) + text.trimStart() : text;
  }

  #column(position) {
    return widthOf(this.#before(position));
  }
}

export const indentationAt = (text, position) => new Layout(text).indentationAt(position);

/** A text with the whole lines from `start` to `end` indented. A blank line among others is left as it is. */
export function indented(text, start, end) {
  const layout = new Layout(text);
  let position = start;
  const lines = text
    .slice(start, end)
    .split("\n")
    .map((line, _, all) => {
      const column = line.trim() || all.length === 1 ? layout.indentationAt(position) : null;
      if (column !== null) layout.margins.set(position, column);
      position += line.length + 1;
      return column === null ? line : line.replace(/^[ \t]*/, " ".repeat(column));
    });
  return text.slice(0, start) + lines.join("\n") + text.slice(end);
}
