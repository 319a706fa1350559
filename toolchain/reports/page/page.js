// What every section can use. Sections never call each other: they announce events, and listen for them.
//
//   step       {statement, site}: the player is before this statement (null in other code, and at the end).
//              With `stay`, listeners mark the statement but do not scroll to it
//   state      {step, states}: the player's step, and each register's {name, text, since}
//   procedure  the number of a procedure to show
//   statement  the index of a statement to show
//   run-to     the index of a statement for the player to go to
//   start      every section's script has run

// A program that makes machines has a report for each of them too. The page's address says which one to show.
const dataIn = (id) => JSON.parse(document.getElementById(id).textContent);
const asked = new URLSearchParams(location.search);
const machines = new Map(dataIn("machines"));
const machineShown = machines.has(asked.get("machine")) ? asked.get("machine") : null;
const report = machines.get(machineShown) ?? dataIn("report");
const code = report.code;
const events = new EventTarget();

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
  target.addEventListener("keydown", (event) => {
    const action = actions[event.key];
    const isTaken = event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey;
    const isControl = event.target.matches([" ", "Enter"].includes(event.key) ? "select, button, a" : "select");
    if (action && !isTaken && !isControl) {
      event.preventDefault();
      action(event);
    }
  });
}

/** Whether the report has data for a section. If it has none, the section is taken out of the page. */
function keepSection(name) {
  if (!report[name]) find(`#${name}`).remove();
  return Boolean(report[name]);
}

/** Tabs for the program's compiled code and for each of its machines. They pass on the theme, if one was chosen. */
function linkParts() {
  const parts = find("#parts");
  parts.hidden = !machines.size;
  for (const name of machines.size ? [null, ...machines.keys()] : []) {
    const link = element("a", "", ...(name === null ? ["Compiled Scheme"] : ["Machine ", element("code", "", name)]));
    const query = new URLSearchParams(name === null ? {} : { machine: name });
    link.href = `?${query}`;
    link.onclick = () => {
      const { theme } = document.documentElement.dataset;
      if (theme) query.set("theme", theme);
      link.href = `?${query}`;
    };
    if (name === machineShown) link.setAttribute("aria-current", "page");
    parts.append(link);
  }
}

function setUpThemes() {
  const button = find("#theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement.dataset;
  if (["light", "dark"].includes(asked.get("theme"))) root.theme = asked.get("theme");
  const isDark = () => (root.theme ? root.theme === "dark" : system.matches);
  const label = () => (button.textContent = isDark() ? "Light" : "Dark");
  button.onclick = () => {
    root.theme = isDark() ? "light" : "dark";
    label();
  };
  system.onchange = label;
  onKeys(document, { t: button.onclick, T: button.onclick });
  label();
}

function start() {
  setUpThemes();
  linkParts();
  for (const card of document.querySelectorAll("section.card")) {
    const link = element("a", "", find("h2", card).textContent);
    link.href = `#${card.id}`;
    find("nav").append(link);
  }
  announce("start");
}
