// The editor: a textarea with invisible text, lying exactly over a coloured copy of it.
//
// So typing, selecting, input methods, touch and screen readers are all the browser's own.

import { find } from "./elements.js";
import { History } from "./history.js";
import { indentationAt, indented } from "./indentation.js";
import { paint } from "./painting.js";
import { bracketsAt, isAfterLabel, tokensOf } from "./scheme.js";

/** Where two texts differ: the `start`, and the ends in the old one and the new one. */
function difference(old, text) {
  let [start, oldEnd, newEnd] = [0, old.length, text.length];
  while (start < oldEnd && start < newEnd && old[start] === text[start]) start++;
  while (oldEnd > start && newEnd > start && old[oldEnd - 1] === text[newEnd - 1])
    [oldEnd, newEnd] = [oldEnd - 1, newEnd - 1];
  return { start, oldEnd, newEnd };
}

/** Where a position in the old text is in the new one. */
const moved = (position, { start, oldEnd, newEnd }) =>
  position >= oldEnd ? position + newEnd - oldEnd : Math.min(position, Math.max(start, newEnd));

export class Editor {
  onChange = () => {};
  onCaret = () => {};

  #text = "";
  #tokens = [];
  #marks = {}; // lists of the marks that painting.js takes, by their purpose
  #history = new History();
  #beforeInput = null;
  #tabLeaves = false;

  constructor(scroller) {
    this.scroller = scroller;
    this.lines = find(".lines", scroller);
    this.area = find("textarea", scroller);
    this.area.onkeydown = (event) => this.#onKey(event);
    this.area.onbeforeinput = (event) => this.#onBeforeInput(event);
    this.area.oninput = (event) => this.#onInput(event);
    this.area.onblur = this.area.onfocus = () => this.#onSelection();
    document.addEventListener("selectionchange", () => document.activeElement === this.area && this.#onSelection());
  }

  get text() {
    return this.#text;
  }

  get caret() {
    return this.area.selectionDirection === "backward" ? this.area.selectionStart : this.area.selectionEnd;
  }

  /** Start on another program. This is no change, and cannot be undone. */
  open(text) {
    this.#history = new History();
    this.#marks = {};
    this.area.value = text;
    this.area.setSelectionRange(0, 0);
    this.scroller.scrollTo(0, 0);
    this.#follow();
  }

  /** Change the whole text, as one step to undo. The selection stays with the text around it, unless it is given. */
  change(text, caret = null) {
    const state = this.#state();
    const changed = difference(state.text, text);
    if (text !== state.text) this.#history.record(state);
    this.#restore({ text, start: caret ?? moved(state.start, changed), end: caret ?? moved(state.end, changed) });
  }

  mark(purpose, marks) {
    if (!marks.length && !this.#marks[purpose]?.length) return;
    this.#marks[purpose] = marks;
    this.#paint();
  }

  /** Take the focus, with the caret at a position. */
  goTo(position) {
    this.area.setSelectionRange(position, position);
    this.area.focus({ preventScroll: true });
    this.reveal(position);
  }

  /** Scroll as little as will bring a position into view. */
  reveal(position) {
    const before = this.#text.slice(0, position).split("\n");
    const line = this.lines.children[before.length - 1];
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.scroller;
    const [height, margin] = [line.offsetHeight, this.area.offsetLeft + 24];
    const characterWidth = parseFloat(getComputedStyle(this.area).fontSize) * 0.6;
    const x = before.at(-1).length * characterWidth;
    this.scroller.scrollTo(
      Math.max(Math.min(scrollLeft, x - 24), x + margin - clientWidth),
      Math.max(Math.min(scrollTop, line.offsetTop - height), line.offsetTop + 2 * height - clientHeight),
    );
  }

  #state() {
    return { text: this.#text, start: this.area.selectionStart, end: this.area.selectionEnd };
  }

  #restore({ text, start, end }) {
    const isChanged = text !== this.#text;
    this.area.value = text;
    this.area.setSelectionRange(start, end);
    this.#follow();
    if (isChanged) this.onChange();
  }

  /** Bring the tokens, the marks and the coloured copy up to date with the textarea. */
  #follow() {
    const changed = difference(this.#text, this.area.value);
    for (const mark of Object.values(this.#marks).flat()) {
      mark.start = moved(mark.start, changed);
      mark.end = moved(mark.end - 1, changed) + 1;
    }
    this.#text = this.area.value;
    this.#tokens = tokensOf(this.#text);
    this.#paint();
    this.area.scrollTo(0, 0); // it was too small for a moment, and may have scrolled
  }

  #paint() {
    const { selectionStart, selectionEnd } = this.area;
    const hasCaret = document.activeElement === this.area && selectionStart === selectionEnd;
    const brackets = hasCaret ? bracketsAt(this.#tokens, selectionStart) : [];
    const matched = brackets.map(({ start, end }) => ({ start, end, style: "matched" }));
    paint(this.lines, this.#text, this.#tokens, [...Object.values(this.#marks).flat(), ...matched]);
  }

  #onSelection() {
    this.#paint();
    this.onCaret();
  }

  #onBeforeInput(event) {
    const action = {
      historyUndo: () => this.#travel("undo"),
      historyRedo: () => this.#travel("redo"),
      insertLineBreak: () => this.#breakLine(),
    }[event.inputType];
    this.#beforeInput = this.#state();
    if (action && event.cancelable) this.#obey(event, action);
  }

  #onInput(event) {
    const isTyping = /^(insert(Composition)?Text|deleteContent)/.test(event.inputType) && !(event.data?.length > 20);
    this.#history.record(this.#beforeInput ?? this.#state(), isTyping ? event.inputType : null);
    this.#beforeInput = null;
    this.#follow();
    this.reveal(this.caret);
    this.onChange();
  }

  #onKey(event) {
    if (event.isComposing || event.key === "Shift") return;
    const tabLeaves = this.#tabLeaves || event.shiftKey;
    this.#tabLeaves = event.key === "Escape";
    const isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
    const commands = {
      z: () => this.#travel(event.shiftKey ? "redo" : "undo"),
      y: () => this.#travel("redo"),
      "/": () => this.#toggleComments(),
    };
    if (isCommand && commands[event.key.toLowerCase()]) this.#obey(event, commands[event.key.toLowerCase()]);
    else if (event.key === "Tab" && !(tabLeaves || isCommand || event.altKey)) this.#obey(event, () => this.#indent());
  }

  #obey(event, action) {
    event.preventDefault();
    action();
    this.reveal(this.caret);
  }

  #travel(direction) {
    const state = this.#history[direction](this.#state());
    if (state) this.#restore(state);
  }

  #breakLine() {
    if (isAfterLabel(this.#tokens, this.caret)) this.#indent(); // its line was indented for an instruction
    const { text, start, end } = this.#state();
    const isInText = indentationAt(`${text.slice(0, start)}\n${text.slice(end)}`, start + 1) === null;
    const before = `${isInText ? text.slice(0, start) : text.slice(0, start).replace(/(?<![ \t\\])[ \t]+$/, "")}\n`;
    const after = isInText ? text.slice(end) : text.slice(end).replace(/^[ \t]+/, "");
    const margin = " ".repeat(indentationAt(before + after, before.length) ?? 0);
    this.change(before + margin + after, before.length + margin.length);
  }

  /** From the start of the first selected line to the end of the last. */
  #selectedLines() {
    const { text, start, end } = this.#state();
    const last = end > start && text[end - 1] === "\n" ? end - 1 : end;
    return [start && text.lastIndexOf("\n", start - 1) + 1, `${text}\n`.indexOf("\n", last)];
  }

  /** Change the selected lines. A selection then covers them all, and a caret stays with the text after it. */
  #changeLines(text, first, last) {
    const { start, end } = this.#state();
    const growth = text.length - this.#text.length;
    const margin = text.slice(first).match(/^[ \t]*/)[0].length;
    this.change(text, Math.max(first + margin, start + growth));
    if (end > start) this.area.setSelectionRange(first, last + growth);
  }

  #indent() {
    const [first, last] = this.#selectedLines();
    this.#changeLines(indented(this.#text, first, last), first, last);
  }

  #toggleComments() {
    const [first, last] = this.#selectedLines();
    const lines = this.#text.slice(first, last);
    const hasCode = /^[ \t]*[^;\s]/m.test(lines);
    const toggled = hasCode ? lines.replace(/^(?=.*\S)/gm, "; ") : lines.replace(/^([ \t]*);+ ?/gm, "$1");
    this.#changeLines(this.#text.slice(0, first) + toggled + this.#text.slice(last), first, last);
  }
}
