// What is under the editor: the problems, and the value, output and counts of each expression.

import { button, counted, element, find, sideBadge } from "./elements.js";

export const COUNT_NAMES = ["pushes", "max depth", "instructions"];
export const HEAP_NAMES = {
  allocated_pairs: "pairs allocated",
  live_pairs: "pairs live",
  collections: "collections",
  instructions: "collector's instructions",
};
const MOST_PROBLEMS = 50;

/**
 * The problems of the runs, followed by the checker's. One that is found twice is listed once. If it is in only one of
 * two runs, it has that `side`.
 */
export function allProblems({ findings, results, failure }) {
  const distinct = new Map();
  const keyOf = ({ severity, place, message }) => `${severity} ${place ?? message}`;
  (results ?? []).forEach((result, side) => {
    for (const problem of result.problems) {
      const key = `${keyOf(problem)} ${problem.message}`;
      distinct.set(key, { ...problem, side: results.length > 1 && !distinct.has(key) ? side : null });
    }
  });
  const listed = [...distinct.values()];
  for (const others of [failure, findings]) {
    const known = new Set(listed.map(keyOf));
    listed.push(...(others ?? []).filter((problem) => !known.has(keyOf(problem))));
  }
  return listed.slice(0, MOST_PROBLEMS);
}

export function showProblems(problems, goTo) {
  const items = problems.map(({ severity, message, hints, place, range, callers, side }) => {
    const where = place && (range ? button("place", () => goTo(range[0]), place) : element("span", "place", place));
    const heading = element(
      "div",
      "",
      [0, 1].includes(side) && sideBadge(side),
      element("b", "", severity),
      where,
      message,
    );
    const details = [...callers, ...hints.map((hint) => `hint: ${hint}`)].map((line) => element("div", "detail", line));
    return element("li", severity, heading, ...details);
  });
  find("#problems").replaceChildren(...items);
}

const countCells = (counts) => counts.map((count) => element("td", "count", counted(count)));
const outputBlock = (text) => text && element("pre", "output", text);

function expressionRow({ source, range, output, value, counts }, goTo) {
  const expression = range ? button("source", () => goTo(range[0]), source) : element("span", "source", source);
  const shown = value !== null && element("span", "value", value);
  const parts = output ? [outputBlock(output), shown] : [" ", shown];
  return element("tr", "", element("td", "", expression, ...parts), ...countCells(counts));
}

function figures(className, pairs) {
  const items = pairs.map(([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value)));
  return pairs.length > 0 && element("dl", className, ...items);
}

export function showResult({ rows, omitted, output, registers, counts, gc, messages, controls }, goTo) {
  const heading = element("tr", "", element("th"), ...COUNT_NAMES.map((name) => element("th", "count", name)));
  const whole = controls?.machine ? "The whole run" : "In all, with the definitions";
  const total = element("td", "", whole, omitted > 0 && ` and ${counted(omitted)} more expressions`);
  const table = element(
    "table",
    "",
    element("thead", "", heading),
    element("tbody", "", ...rows.map((row) => expressionRow(row, goTo))),
    element("tfoot", "", element("tr", "", total, ...countCells(counts))),
  );
  const ofHeap = gc ? Object.entries(HEAP_NAMES).map(([key, name]) => [name, counted(gc[key])]) : [];
  const parts = [figures("registers", registers), (counts[2] > 0 || rows.length > 0) && table, outputBlock(output)];
  parts.push(figures("heap", ofHeap), messages && element("pre", "output messages", messages));
  find("#results").replaceChildren(...parts.filter(Boolean));
}
