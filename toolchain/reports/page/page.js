// What every section can use. Sections never call each other: they announce events, and listen for them.
//
//   step       {statement, site}: the player is before this statement (null in other code, and at the end).
//              With `stay`, listeners mark the statement but do not scroll to it
//   state      {step, from, last, states, expression}: the player's step, the one from which changes are counted, and
//              the last; each register's {name, text, since}; and the range of the expression that is being run
//   go         a step for the player to go to
//   pointed    the range of source whose code the reader points at, or null
//   point      a piece of source whose code is to be highlighted, or null
//   procedure  the number of a procedure to show
//   statement  the index of a statement to show
//   run-to     the index of a statement for the player to go to
//   start      every section's script has run
//   stop       the sections are about to be replaced

// The playground shows one report after another in the same page, so these are set by `openReport`.
let report, code, events, lifetime;

/** What the reader has chosen, such as the player's speed. It outlasts a report. */
const choices = {};

/** Make `given` the report that the sections show. Whatever listened on behalf of the one before is dropped. */
function openReport(given) {
  if (report) announce("stop");
  lifetime?.abort();
  [report, code, events, lifetime] = [given, given.code, new EventTarget(), new AbortController()];
}

function on(name, listener) {
  events.addEventListener(name, (event) => listener(event.detail));
}

function announce(name, detail) {
  events.dispatchEvent(new CustomEvent(name, { detail }));
}

const find = (selector, within = document) => within.querySelector(selector);
const counted = (number) => number.toLocaleString("en-US");
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** A new element. Strings among the children become text, never markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** A new element of SVG. Here too, strings among the children become text. */
function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Binary search: the last index below `length` at which `holds` is true. It must be true up to there, false after. */
function lastWhere(length, holds) {
  let low = 0;
  for (let high = length - 1; low < high; ) {
    const middle = Math.ceil((low + high) / 2);
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Where a statement is: its block, its line in that block (negative for a label), and its procedure. */
function placeOf(statement) {
  const block = lastWhere(code.blocks.length, (each) => code.blocks[each][0] <= statement);
  const [, firstInstruction, procedure] = code.blocks[block];
  return { block, line: statement - firstInstruction, procedure };
}

/** A function that gives a class to some elements, and takes it from those that it gave it to before. */
function marker(className) {
  let marked = [];
  return (elements) => {
    for (const each of marked) each.classList.remove(className);
    marked = elements.filter(Boolean);
    for (const each of marked) each.classList.add(className);
  };
}

/** Bind keys to `actions`. A key is ignored if an inner element has handled it, or if it is meant for the browser. */
function onKeys(target, actions) {
  const listener = (event) => {
    const action = actions[event.key];
    const isTaken = event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey;
    const isControl = event.target.matches([" ", "Enter"].includes(event.key) ? "select, button, a, [type=checkbox]" : "select");
    if (action && !isTaken && !isControl) {
      event.preventDefault();
      action(event);
    }
  };
  target.addEventListener("keydown", listener, { signal: lifetime.signal });
}

/** Whether the report has data for a section. If it has none, the section is taken out, unless it is a stale one. */
function keepSection(name) {
  if (!report[name]) find(`#${name}:not(.stale)`)?.remove();
  return Boolean(report[name]);
}
