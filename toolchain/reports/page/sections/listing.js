// The source and the listing side by side. Pointing at either highlights the matching part of the other.
//
// A range is the first and the last piece of some source text (see sources.py). A long listing is built a chunk at a
// time, as it scrolls into view.

const listing = report.listing;
const [sourcePane, listingPane] = [find("#source"), find("#instructions")];
const CHUNK = 100;
// In the playground the listing is built again at each edit, so there only what is in sight is built at once.
const EAGER_CHUNKS = document.documentElement.classList.contains("embedded") ? 0 : 30;
const ROW_HEIGHT = 19;
const WIDEST_COLUMNS = 40;

const pieces = [];
const rows = [];
const chunks = [];
const rangeOf = (statement) => listing.spans[listing.spanOf[statement]];
const piecesIn = (range) => (range ? pieces.slice(range[0], range[1] + 1) : []);
const isLabel = (statement) => placeOf(statement).line < 0;

// Building the panes

function buildSource({ name, texts, styles, lines }) {
  const file = element("div", "file", element("div", "caption", element("span", "", name)));
  let [line, count, largest] = [null, 0, 1];
  texts.forEach((text, position) => {
    if (!line) {
      const [number, caption] = lines?.[count] ?? [count + 1, ""];
      if (caption) file.append(element("div", "text", element("div", "comment", caption)));
      line = element("div");
      file.appendChild(element("div", "text", line)).dataset.line = number;
      [count, largest] = [count + 1, Math.max(largest, number)];
    }
    const piece = line.appendChild(element("span", styles[position], text));
    piece.number = pieces.push(piece) - 1;
    if (text.endsWith("\n")) line = null;
  });
  file.style.setProperty("--digits", String(largest).length);
  sourcePane.append(file);
}

const INSTRUCTION = /^\((\S+) |\((reg|op|label) ([^\s()|]+)\)|\(const ("(?:[^"\\]|\\.)*"|[^\s()]+|\([^()]*\))\)/g;

function coloured(text) {
  const syntax = (words) => element("span", "syntax", words);
  const input = (kind, style, words) =>
    element("span", words.length < 30 ? "unbroken" : "", syntax(`(${kind} `), element("span", style, words), syntax(")"));
  const parts = [];
  let position = 0;
  for (const { 0: whole, 1: keyword, 2: kind, 3: name, 4: constant, index } of text.matchAll(INSTRUCTION)) {
    parts.push(element("span", position && index > position + 1 ? "register" : "", text.slice(position, index)));
    if (keyword) parts.push(syntax("("), element("span", "keyword", keyword), " ");
    else if (kind) parts.push(input(kind, kind === "reg" ? "register" : "", name));
    else parts.push(input("const", "literal", constant));
    position = index + whole.length;
  }
  return [...parts, element("span", "register", text.slice(position, -1)), syntax(")")];
}

/** If there are few registers, each has a column, in which its lifetimes show as bars. */
const liveColumns = [...new Set(listing.liveSets.flat())].sort();
const hasColumns = liveColumns.join(" ").length <= WIDEST_COLUMNS;

function liveCell(statement) {
  let set = statement;
  while (listing.live[set] < 0) set++; // consecutive labels share the live set of their block
  const live = listing.liveSets[listing.live[set]];
  if (!hasColumns) return element("div", "live", live.join(" "));
  const cell = element("div", "live columns");
  for (const name of liveColumns) cell.appendChild(element("span", "", live.includes(name) ? name : "")).dataset.room = name;
  return cell;
}

function buildRow(statement) {
  const [text, count, note] = [code.statements[statement], listing.counts?.[statement], listing.notes[statement]];
  const label = isLabel(statement);
  const words = element("div", "words", ...(label ? [text] : coloured(text)));
  if (note) words.append("  ", element("span", "why", note[0]));
  const row = element("div", "statement", element("div", "count", count ? counted(count) : ""), words, liveCell(statement));
  row.classList.toggle("label", label);
  row.classList.toggle("idle", !label && count === 0);
  row.classList.toggle("stacking", /^\((save|restore) /.test(text));
  row.dataset.statement = statement;
  return (rows[statement] = row);
}

function fill(number) {
  const chunk = chunks[number];
  if (chunk.firstChild) return;
  for (let at = number * CHUNK; at < Math.min((number + 1) * CHUNK, code.statements.length); at++) {
    const heading = listing.headings[at];
    if (heading) chunk.append(element("div", "heading", element("b", "", heading[0]), heading[1]));
    chunk.append(buildRow(at));
  }
  chunk.style.height = "";
}

function rowOf(statement) {
  fill(Math.floor(statement / CHUNK));
  return rows[statement];
}

function buildListing() {
  const fillVisible = (entries) => entries.forEach((each) => each.isIntersecting && fill(chunks.indexOf(each.target)));
  const observer = new IntersectionObserver(fillVisible, { root: listingPane, rootMargin: "800px" });
  const { heights, scrolled } = choices.lastListing ?? { heights: [], scrolled: 0 }; // so that nothing jumps at an edit
  for (let number = 0, top = 0; number * CHUNK < code.statements.length; number++) {
    const height = heights[number] || CHUNK * ROW_HEIGHT;
    const isInSight = top + height > scrolled && top <= scrolled + innerHeight;
    top += height;
    chunks.push(listingPane.appendChild(element("div")));
    chunks[number].style.height = `${height}px`;
    if (number < EAGER_CHUNKS || isInSight) fill(number);
    else observer.observe(chunks[number]);
  }
  const greatest = (listing.counts ?? []).reduce((a, b) => Math.max(a, b), 0);
  listingPane.style.setProperty("--digits", Math.max(counted(greatest).length, 5));
}

// Highlighting

const [light, lightWithin, underline, markCursor, markNow] = ["lit", "within", "needing", "cursor", "now"].map(marker);
let cursor = 0;
let chosenRange = null;

/** Scroll one pane, and never the page, until one of the elements is in sight. */
function reveal(pane, elements, fraction = 0.3) {
  const frame = pane.getBoundingClientRect();
  const tops = elements.slice(0, 200).map((each) => each.getBoundingClientRect().top - frame.top);
  if (tops.length && !tops.some((top) => top >= 26 && top <= frame.height - 2 * ROW_HEIGHT)) {
    pane.scrollTop += tops[0] - frame.height * fraction;
  }
  const left = elements.length && pane === sourcePane ? elements[0].getBoundingClientRect().left - frame.left : null;
  if (left !== null && (left < 40 || left > frame.width - 90)) pane.scrollLeft += left - frame.width * 0.6;
}

/** The statements that a range was compiled to: its own, and those of the expressions inside it. */
function statementsOf([first, last]) {
  const [own, inner] = [[], []];
  for (let statement = 0; statement < code.statements.length; statement++) {
    const range = rangeOf(statement);
    if (!range || range[0] < first || range[1] > last) continue;
    (range[0] === first && range[1] === last ? own : inner).push(statement);
  }
  return { own, inner };
}

function lightRange(range) {
  chosenRange = range;
  const { own, inner } = range ? statementsOf(range) : { own: [], inner: [] };
  light([...piecesIn(range), ...own.map(rowOf)]);
  lightWithin(inner.map((statement) => rows[statement]));
  underline([]);
  announce("pointed", range);
  return own;
}

function pointAtRange(range) {
  const own = lightRange(range);
  if (own.length) cursor = own[0];
  reveal(listingPane, own.map(rowOf));
}

/** Highlight a statement's source. For a save, that modifies the register, and the code that needs it is underlined. */
function pointAtStatement(statement) {
  cursor = statement;
  const range = rangeOf(statement);
  lightRange(range);
  if (!range) light([rowOf(statement)]);
  underline(piecesIn(listing.notes[statement]?.[1][1]));
  markCursor([rowOf(statement)]);
  reveal(sourcePane, piecesIn(range).slice(0, 1));
}

/** The ranges that have code, in the order of the text. An expression comes before those inside it. */
const ranges = [...new Map(listing.spans.filter(Boolean).map((range) => [String(range), range])).values()];
ranges.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
const innermostAt = (piece) => ranges.findLast(([first, last]) => first <= piece && piece <= last) ?? null;

function moveInSource(direction) {
  if (!ranges.length) return;
  const at = ranges.findIndex((range) => String(range) === String(chosenRange));
  pointAtRange(ranges[clamp(at + direction, 0, ranges.length - 1)]);
  reveal(sourcePane, piecesIn(chosenRange).slice(0, 1));
}

function moveInListing(distance) {
  if (!rows.length) return;
  pointAtStatement(clamp(cursor + distance, 0, code.statements.length - 1));
  reveal(listingPane, [rowOf(cursor)], 0.5);
}

function runToCursor() {
  const { block, line, procedure } = placeOf(cursor);
  announce("procedure", procedure);
  announce("run-to", line < 0 ? code.blocks[block][1] : cursor);
}

/** Call `pointed` when the mouse moves to another element, but not when scrolling brings one under a mouse at rest. */
function onPointing(pane, pointed) {
  let latest = null;
  pane.onpointermove = pane.onpointerdown = ({ target }) => target !== latest && pointed((latest = target));
  pane.onpointerleave = () => lightRange((latest = null));
}

listing.sources.forEach(buildSource);
buildListing();
find("#listing .panes").classList.toggle("alike", listing.isHandWritten);

onPointing(sourcePane, (target) => pointAtRange(target.number === undefined ? null : innermostAt(target.number)));
onPointing(listingPane, (target) => {
  const row = target.closest(".statement");
  if (row) pointAtStatement(Number(row.dataset.statement));
});
sourcePane.onclick = () => chosenRange && getSelection().isCollapsed && runToCursor();
listingPane.onclick = ({ target }) => target.closest(".statement") && getSelection().isCollapsed && runToCursor();
onKeys(sourcePane, { ArrowUp: () => moveInSource(-1), ArrowDown: () => moveInSource(1), Enter: runToCursor });
onKeys(listingPane, {
  ArrowUp: () => moveInListing(-1),
  ArrowDown: () => moveInListing(1),
  PageUp: () => moveInListing(-20),
  PageDown: () => moveInListing(20),
  Enter: runToCursor,
});

on("step", ({ statement, site, stay }) => {
  const row = statement === null ? [] : [rowOf(statement)];
  const text = stay ? [] : piecesIn(site ?? (statement === null ? null : rangeOf(statement)));
  markNow([...row, ...text]);
  if (stay) return;
  reveal(listingPane, row);
  reveal(sourcePane, text.slice(0, 1));
});

on("stop", () => {
  choices.lastListing = { heights: chunks.map((chunk) => chunk.offsetHeight), scrolled: listingPane.scrollTop };
});

on("point", (piece) => pointAtRange(piece === null ? null : innermostAt(piece)));

on("statement", (statement) => {
  if (statement >= code.statements.length) return;
  pointAtStatement(statement);
  reveal(listingPane, [rowOf(statement)], 0.1);
});

on("start", () => code.chosen && announce("statement", code.blocks.find((block) => block[2] === code.first)[0]));
