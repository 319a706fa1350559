// Two setups side by side: their counts, and the differences between their listings.

import { button, counted, element, find, sideBadge } from "./elements.js";
import { COUNT_NAMES, HEAP_NAMES } from "./results.js";

const CONTEXT = 3; // lines that stay in sight on each side of a difference
const MOST_EXPRESSIONS = 6;

/** What tells each setup from the other, given the phrases for their settings. */
function titlesOf(phrases) {
  return phrases.map((own, side) => {
    const distinct = own.filter((phrase) => !phrases[1 - side].includes(phrase));
    return (distinct.length ? distinct : own.slice(0, 2)).join(", ");
  });
}

const titleCells = (titles) => titles.map((title, side) => element("th", "", sideBadge(side), title));

function change(a, b) {
  if (a === b) return element("td", "change", "the same");
  const percent = a > 0 && element("span", "percent", ` (${((100 * Math.abs(b - a)) / a).toFixed(0)}%)`);
  return element(
    "td",
    `change ${b < a ? "fewer" : "more"}`,
    `${b < a ? "\u2212" : "+"}${counted(Math.abs(b - a))}`,
    percent,
  );
}

function countRow(name, pair) {
  const cells = pair.map((count) => {
    const bar = element("span", "bar");
    bar.style.width = `${(100 * count) / (Math.max(...pair) || 1)}%`;
    return element(
      "td",
      "",
      element("div", "measure", element("span", "", counted(count)), element("span", "track", bar)),
    );
  });
  return element("tr", "", element("th", "", name), ...cells, change(...pair));
}

function textRow(name, pair) {
  const cells = pair.map((text) => element("td", "", element("code", "", (text ?? "").slice(0, 300))));
  const verdict = pair[0] === pair[1] ? element("td", "change", "the same") : element("td", "change more", "different");
  return pair.some(Boolean) && element("tr", "", element("th", "", name), ...cells, verdict);
}

function group(title, rows) {
  const caption = Object.assign(element("th", "", title), { colSpan: 4 });
  return element("tbody", "", element("tr", "group", caption), ...rows);
}

const countRows = (pair) =>
  COUNT_NAMES.map((name, at) =>
    countRow(
      name,
      pair.map((each) => each.counts[at]),
    ),
  );

function countsTable(results, titles, sizes) {
  const both = (measure) => results.map(measure);
  const pairs = results[0].rows.map((row) => [row, results[1].rows.find((each) => each.form === row.form)]);
  const costliest = pairs
    .filter(([, b]) => b)
    .sort(([a], [b]) => b.counts[2] - a.counts[2])
    .slice(0, MOST_EXPRESSIONS);
  const expressions = costliest
    .sort(([a], [b]) => a.form - b.form)
    .map((pair) =>
      group(element("code", "", pair[0].source), [
        textRow(
          "value",
          pair.map((each) => each.value),
        ),
        ...countRows(pair),
      ]),
    );
  const ofHeap = Object.entries(results.some((each) => each.gc) ? HEAP_NAMES : {});
  const whole = [
    textRow(
      "error",
      both((each) => each.problems[0]?.message),
    ),
    textRow(
      "output",
      both((each) => each.rows.map((row) => row.output).join("") + each.output),
    ),
    textRow(
      "registers",
      both((each) => each.registers.map((register) => register.join(" = ")).join(", ")),
    ),
    ...countRows(results),
    ...ofHeap.map(([key, name]) =>
      countRow(
        name,
        both((each) => each.gc?.[key] ?? 0),
      ),
    ),
    sizes && countRow("instructions listed", sizes),
  ];
  const heading = element("tr", "", element("th"), ...titleCells(titles), element("th", "change", "B against A"));
  const groups = [...(pairs.length === 1 ? expressions : []), group("The whole run", whole)];
  return element("table", "counts", element("thead", "", heading), ...groups, ...(pairs.length > 1 ? expressions : []));
}

/** The parts of a line, which may be broken only between an instruction's inputs. */
const unbroken = (line) =>
  line
    .split(/(\((?:reg|op|label|const) [^\s()]{1,24}\)+)/)
    .map((part, at) => (at % 2 ? element("span", "unbroken", part) : part));

function listingRow([isSame, ...lines]) {
  const cells = lines.map((line, side) => {
    const kind = line === null ? "absent" : line.startsWith(" ") ? "" : "label";
    const text = line && element(isSame ? "span" : ["del", "ins"][side], "", ...unbroken(line.trim()));
    return element("td", `${kind} ${isSame || line === null ? "" : ["removed", "added"][side]}`, text);
  });
  return element("tr", "", ...cells);
}

/** A row that stands for some that are the same on both sides, until it is pressed. */
function fold(rows) {
  const unfold = () => {
    row.replaceWith(...rows.map(listingRow));
    find("#comparison").focus({ preventScroll: true });
  };
  const cell = element("td", "", button("", unfold, `Show ${counted(rows.length)} lines that are the same`));
  const row = element("tr", "fold", Object.assign(cell, { colSpan: 2 }));
  return row;
}

function listingsTable(rows, titles) {
  const isNear = (at) => rows.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).some(([isSame]) => !isSame);
  const body = element("tbody");
  for (let at = 0, end; at < rows.length; at = end) {
    for (end = at + 1; end < rows.length && isNear(end) === isNear(at);) end++;
    const run = rows.slice(at, end);
    for (const row of isNear(at) || run.length <= CONTEXT ? run.map(listingRow) : [fold(run)]) body.append(row);
  }
  const heading = element("tr", "", ...titleCells(titles));
  return element("table", "listings", element("thead", "", heading), body);
}

/** `rows` are those of the listings, or null if they could not be made. */
export function showComparison(results, rows, phrases) {
  const titles = titlesOf(phrases);
  const sizes = rows && [1, 2].map((side) => rows.filter((row) => row[side]?.startsWith(" ")).length);
  const card = (title, hint, table) =>
    element("section", "card", element("header", "", element("h2", "", title), element("span", "hint", hint)), table);
  const cards = [card("Counts", "", countsTable(results, titles, sizes))];
  if (rows) {
    const hint = rows.every(([isSame]) => isSame)
      ? "They are the same."
      : "Labels that differ only in their numbers count as the same.";
    cards.push(card("Listings", hint, listingsTable(rows, titles)));
  }
  find("#comparison").replaceChildren(...cards);
}
