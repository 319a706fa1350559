// Vector memory at the player's step: the table of cells, and a box-and-pointer diagram.

const memory = report.memory;
const table = new CellTable(find("#vectors"), memory.size, memory.cells);
const chooser = find("#memory select");
const MEMORY_REGISTERS = ["free", "new-pair", "the-stack"];
const NOT_DRAWN = ["free", "new-pair", "flag"];
const NARROWEST_BOX = 98;

const vectors = [[], []];
/** For each step up to the present one, the [vector, index, old text] of the cells that it wrote. */
const undoLog = [];
let registers = new Map();
/** A cell that was clicked, which is drawn in place of a register. */
let clicked = null;
let isChosen = false;

function moveTo(step) {
  while (undoLog.length > step + 1) {
    for (const [vector, place, text] of undoLog.pop()) vectors[vector][place] = text;
  }
  while (undoLog.length <= step) {
    const writes = memory.writes[undoLog.length];
    const undo = [];
    for (let at = 0; at < writes.length; at += 3) {
      const [vector, place, text] = writes.slice(at, at + 3);
      undo.push([vector, place, vectors[vector][place]]);
      vectors[vector][place] = memory.texts[text];
    }
    undoLog.push(undo);
  }
}

/** A function that says whether a cell is free. Under mark-sweep, the free cells are linked in a list. */
function freeCellTest(free) {
  if (memory.kind !== "mark-sweep") return (place) => place >= free;
  const list = new Set();
  for (let place = free; place !== null && !list.has(place); place = indexIn(vectors[1][place])) list.add(place);
  return (place) => list.has(place);
}

function drawBoxes(isWritten) {
  const [name, text] = clicked === null ? [chooser.value, registers.get(chooser.value)] : ["", `p${clicked}`];
  const root = indexIn(text);
  const frame = find("#boxes");
  const note = find("#boxes-note");
  if (root === null || root >= memory.cells) {
    const why = root === null ? "which is not a pointer into the heap" : "which is past the cells that were recorded";
    frame.replaceChildren(element("p", "hint", text ? `${name} holds ${text}, ${why}.` : `${name} has not been set yet.`));
    note.textContent = "";
    return new Map();
  }
  let diagram, svg;
  let columns = Math.max(2, Math.floor(frame.clientWidth / NARROWEST_BOX));
  do {
    diagram = new BoxDiagram(vectors, root, columns);
    svg = diagram.draw(name, text.split(" ")[0], (half, place) => (isWritten(half, place) ? "written" : ""));
  } while (svg.width.baseVal.value > frame.clientWidth && --columns > 1);
  frame.replaceChildren(svg);
  const shared = "A purple arrow leads to a pair that is drawn already: sharing, or a cycle. ";
  const cut = `The diagram is cut at ${diagram.boxes.size} pairs: a pointer with dots leads to more.`;
  note.textContent = (diagram.isShared ? shared : "") + (diagram.isCut ? cut : "");
  return diagram.boxes;
}

/** Draw both pictures. The table turns to the latest write if `followsWork`, and else to the diagram's first pair. */
function show(followsWork) {
  const step = undoLog.length - 1;
  const written = new Set(step ? undoLog[step].map(([vector, place]) => 2 * place + vector) : []);
  const isWritten = (vector, place) => written.has(2 * place + vector);
  const free = indexIn(registers.get("free"));
  const isVacant = freeCellTest(free);
  const drawn = drawBoxes(isWritten);
  const pointers = [...registers].map(([name, text]) => [name, indexIn(text)]).filter(([name]) => name !== "new-pair");
  const style = (vector, place) =>
    isWritten(vector, place) ? "written" : drawn.has(place) ? "drawn" : isVacant(place) ? "vacant" : "";
  const focus = followsWork ? (written.size === 1 ? undoLog[step][0][1] : free) : (drawn.keys().next().value ?? null);
  table.show({ vectors: [["the-cars", vectors[0]], ["the-cdrs", vectors[1]]], pointers, style, focus });
  const collections = memory.collections[step];
  const use = `${counted(memory.inUse[step])} of ${counted(memory.size)} pairs in use`;
  find("#memory .summary").textContent = `${memory.kind}: ${use}, after ${collections} collection${collections === 1 ? "" : "s"}`;
}

/** Until the reader chooses a register, draw the one that was last given a pointer. */
function follow(states) {
  const holding = states.filter(({ name, text }) => indexIn(text) !== null && !MEMORY_REGISTERS.includes(name));
  const latest = holding.toSorted((a, b) => b.since - a.since)[0];
  if (latest && !isChosen) chooser.value = latest.name;
}

chooser.append(...report.player.registers.filter((name) => !NOT_DRAWN.includes(name)).map((name) => new Option(name)));
chooser.onchange = () => {
  [clicked, isChosen] = [null, true];
  show(false);
};
find("#vectors").onclick = ({ target }) => {
  if (!target.matches("td[data-place]:not(.vacant)")) return;
  clicked = Number(target.dataset.place);
  show(false);
};
on("state", ({ step, states: given }) => {
  // The player writes a value after its pointer, so a bare p1 in one of the program's registers is a symbol.
  const isSymbol = ({ name, text }) => indexIn(text) !== null && !text.includes(" ") && !MEMORY_REGISTERS.includes(name);
  const states = given.map((each) => (isSymbol(each) ? { ...each, text: `the symbol ${each.text}` } : each));
  registers = new Map(states.map(({ name, text }) => [name, text]));
  clicked = null;
  moveTo(step);
  follow(states);
  show(true);
});

find("#heap-use").insertAdjacentHTML("beforeend", memory.plot);
find("#heap-use .hint").textContent =
  "Pairs in use, garbage among them. Each drop is a collection, and it falls to what is live.";
if (memory.counted) find("#heap-use h3").append(`, cut at ${counted(memory.counted)} instructions`);
