// Drawing the editor's text in colour, with marks on it. Only the lines that have changed are built again.

import { element } from "./elements.js";
import { styleOf } from "./scheme.js";

/** For each line, its pieces as [text, classes]. A mark is {start, end, style}, and may overlap others. */
function linesOf(text, tokens, marks) {
  const edges = [...new Set(marks.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  const lines = [[]];
  let [position, edge, marked] = [0, 0, ""];

  function paintTo(end, style) {
    while (position < end) {
      for (; edges[edge] <= position; edge++) {
        const covering = marks.filter((mark) => mark.start <= position && position < mark.end);
        marked = covering.map((mark) => ` ${mark.style}`).join("");
      }
      const stop = Math.min(end, edges[edge] ?? end);
      const [first, ...others] = text.slice(position, stop).split("\n");
      lines.at(-1).push([first, style + marked]);
      for (const piece of others) {
        const [, margin, rest] = piece.match(/^(\s*)([^]*)/); // a mark does not cover indentation
        lines.push([
          [margin, ""],
          [rest, style + marked],
        ]);
      }
      position = stop;
    }
  }

  for (const token of tokens) {
    paintTo(token.start, "");
    paintTo(token.end, (token.style ??= styleOf(token)));
  }
  paintTo(text.length, "");
  return lines;
}

function lineElement(pieces, message, key) {
  const severity = ["error", "warning"].find((name) => pieces.some(([text, style]) => text && style.includes(name)));
  const parts = pieces.map(([text, style]) => text && (style ? element("span", style, text) : text));
  const line = Object.assign(element("div", severity && `has-${severity}`, ...parts), { key });
  if (message) line.dataset.message = message;
  return line;
}

/** The `message` of the first mark on a line that has one is shown after that line. */
export function paint(container, text, tokens, marks) {
  const lines = linesOf(text, tokens, marks);
  const messages = [];
  for (const { start, message } of marks)
    if (message) messages[text.slice(0, start).split("\n").length - 1] ??= message;
  const keys = lines.map((pieces, at) => [messages[at], ...pieces].join("\n"));
  const old = [...container.children];
  let [first, kept] = [0, 0];
  const most = Math.min(old.length, lines.length);
  while (first < most && old[first].key === keys[first]) first++;
  while (first + kept < most && old.at(-1 - kept).key === keys.at(-1 - kept)) kept++;
  const fresh = new DocumentFragment();
  for (let at = first; at < lines.length - kept; at++) fresh.append(lineElement(lines[at], messages[at], keys[at]));
  container.insertBefore(fresh, old[old.length - kept] ?? null);
  for (const line of old.slice(first, old.length - kept)) line.remove();
  container.parentElement.style.setProperty("--digits", Math.max(2, String(lines.length).length));
}
