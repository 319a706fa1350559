// Steps through one garbage collection. Step n is the collector after n instructions, as in the player.

const collection = report.collection;
const card = find("#collection");
const slider = find("input", card);
const last = collection.steps.length - 1;
const isCopying = collection.kind === "stop-and-copy";

/** The explanation to show while the collector is between each of these labels and the next. */
const PHASES = {
  "begin-garbage-collection":
    "The roots are all that the program can still use. Whatever they do not lead to is garbage.",
  "root-loop": isCopying
    ? "Each root is moved, and its new pointer put in the root list."
    : "Marking starts from each root in turn.",
  "gc-loop":
    "The pair at scan has moved, but its car and cdr point into the old memory. They move next, until scan meets free.",
  "relocate-old-result-in-new": "The value in old is relocated. Anything but a pointer stands for itself.",
  pair: isCopying
    ? "Unless it has moved already, the pair is copied to free, and leaves a broken heart and its new address."
    : "Unless it is marked already, the pair is marked, and its car is reversed to remember the way back.",
  "already-moved": "A broken heart: this pair has moved, and its cdr says where. So sharing and cycles are kept.",
  "gc-flip": "Scan has met free, so every live pair has moved. The two memories trade places.",
  descend: "Marking goes down into the value in this, if it is a pointer.",
  retreat: "Nothing more is to be marked from here. Marking goes back to the pair above, and on to its cdr.",
  "leave-pair": "Both halves are done, so the reversed pointer is put right.",
  sweep: "The sweep visits every cell from the top down. One that is not marked joins the free list.",
  unmark: "This pair is marked, so it stays. Its mark is cleared for the next collection.",
};

const vectors = collection.start;
collection.roots.forEach(([, text], offset) => (vectors[0][collection.size + offset] = text));
const known = Math.min(collection.size, vectors[1].length);
const registers = new Map(Object.entries(collection.steps[0][1]));
/** For each step taken, the old contents of the registers and the cell that it wrote. Its length is the current step. */
const undoLog = [];
let timer = null;

let phase = "";
const lines = collection.code.map(([labels, instruction]) => {
  const line = element("div", "", instruction);
  find(".code", card).append(...labels.map((label) => element("div", "label", label)), line);
  phase = PHASES[labels.findLast((label) => label in PHASES)] ?? phase;
  return { line, phase };
});
const markLine = marker("now");

let vectorCount = 0;
const banks = collection.banks.map(([title, names, pointers]) => {
  const frame = element("div");
  find(".banks", card).append(element("h3", "", title), frame);
  const table = new CellTable(frame, collection.size, known);
  return { numbers: names.map(() => vectorCount++), names, pointers, table };
});

function moveTo(step) {
  while (undoLog.length > step) {
    const { changes, write } = undoLog.pop();
    for (const [name, text] of changes) registers.set(name, text);
    if (write) vectors[write[0]][write[1]] = write[2];
  }
  while (undoLog.length < step) {
    const [, changes, write] = collection.steps[undoLog.length + 1];
    const old = Object.keys(changes).map((name) => [name, registers.get(name)]);
    undoLog.push({ changes: old, write: write && [write[0], write[1], vectors[write[0]][write[1]]] });
    for (const [name, text] of Object.entries(changes)) registers.set(name, text);
    if (write) vectors[write[0]][write[1]] = write[2];
  }
}

function styleOf(vector, place) {
  const [scan, free] = ["scan", "free"].map((name) => indexIn(registers.get(name)));
  if (isCopying && vector < 2) return vectors[0][place] === "broken-heart" ? "moved" : "";
  if (isCopying) return place < scan ? "kept" : place < free ? "drawn" : "vacant";
  if (vectors[2][place] !== "#f" || unmarkedAt.get(place) <= undoLog.length) return "kept";
  return scan !== null && place >= free ? "vacant" : "";
}

/** For each marked cell, the step at which the sweep clears its mark. */
const unmarkedAt = new Map();
collection.steps.forEach(([, , write], step) => {
  if (!isCopying && write?.[0] === 2 && write[2] === "#f") unmarkedAt.set(write[1], step);
});

/** The name of the register that holds a vector now. Stop-and-copy's flip swaps the vectors' names. */
function nameOf(number, first) {
  const holders = [...registers.keys()].filter((name) => registers.get(name) === `#${number}`);
  return holders.includes(first) ? first : holders.sort()[0];
}

/** The cell of a bank that was last written or pointed at. */
function focusOf({ numbers, pointers }) {
  for (let step = undoLog.length; step > 0; step--) {
    const [, changes, write] = collection.steps[step];
    const places = [numbers.includes(write?.[0]) ? write[1] : null, ...pointers.map((name) => indexIn(changes[name]))];
    const place = places.find((each) => each !== null && each < collection.size);
    if (place !== undefined) return place;
  }
  return 0;
}

function showBank(bank, write) {
  const { numbers, names, pointers, table } = bank;
  const isWritten = (row, place) => write?.[0] === numbers[row] && write[1] === place;
  table.show({
    vectors: numbers.map((number, row) => [nameOf(number, names[row]), vectors[number]]),
    pointers: pointers.map((name) => [name, indexIn(registers.get(name))]),
    style: (row, place) => (isWritten(row, place) ? "written" : styleOf(numbers[row], place)),
    focus: focusOf(bank),
  });
}

const binding = (className, name, value) => element("div", className, element("dt", "", name), element("dd", "", value));
const allChanges = collection.steps.flatMap(([, changes]) => Object.entries(changes));
/** The registers to list, which are all but those that hold a vector. */
const shownRegisters = [...new Set(allChanges.filter(([, text]) => !/^#\d/.test(text)).map(([name]) => name))];

function show() {
  const step = undoLog.length;
  const [index, changes, write] = collection.steps[step];
  const { line, phase } = lines[index];
  markLine([line]);
  line.parentElement.scrollTop = line.offsetTop - line.parentElement.clientHeight / 2;
  const ending = collection.cut
    ? "The recording was cut here. With a smaller --heap it has the whole collection."
    : "The collection is over, and the program can go on.";
  find(".phase", card).textContent = step === last ? ending : phase;
  const style = (name) => (step && name in changes ? "written" : "");
  const rows = shownRegisters.map((name) => binding(style(name), name, registers.get(name) ?? "-"));
  find(".registers", card).replaceChildren(...rows);
  const roots = collection.roots.map(([name], offset) => {
    const place = collection.size + offset;
    const isNext = indexIn(registers.get("root")) === place;
    return binding(write?.[1] === place ? "written" : isNext ? "now" : "", name, vectors[0][place]);
  });
  const more = collection.rootCount - roots.length;
  if (more || !roots.length) roots.push(element("div", "", more ? `and ${counted(more)} more` : "none"));
  find(".roots", card).replaceChildren(...roots);
  for (const bank of banks) showBank(bank, write);
  slider.value = step;
  find(".position", card).textContent = `step ${counted(step)} of ${counted(last)}${collection.cut ? " (cut)" : ""}`;
}

function go(step) {
  moveTo(clamp(step, 0, last));
  show();
}

function pause() {
  clearInterval(timer);
  timer = null;
  find("[data-move=play]", card).textContent = "Play";
}

function jump(step) {
  pause();
  go(step);
}

function nextWrite(direction) {
  let step = undoLog.length + direction;
  while (step > 0 && step < last && !collection.steps[step][2]) step += direction;
  return step;
}

function play() {
  if (timer) return pause();
  if (undoLog.length === last) go(0);
  timer = setInterval(() => (nextWrite(1) < last ? go(nextWrite(1)) : jump(last)), 350);
  find("[data-move=play]", card).textContent = "Pause";
}

const move = (direction) => (event) => jump(event.shiftKey ? nextWrite(direction) : undoLog.length + direction);
const moves = { back: move(-1), forward: move(1), write: () => jump(nextWrite(1)), play };
for (const button of card.querySelectorAll("[data-move]")) button.onclick = moves[button.dataset.move];
onKeys(card, { ArrowLeft: moves.back, ArrowRight: moves.forward, " ": play, Home: () => jump(0), End: () => jump(last) });
on("stop", pause);
slider.max = last;
slider.oninput = () => jump(Number(slider.value));

for (const key of card.querySelectorAll("[data-kind]")) key.hidden = key.dataset.kind !== collection.kind;
const when = collection.isLate ? "which came later than the plots go" : `after ${counted(collection.at ?? 0)} instructions`;
find(".summary", card).textContent =
  collection.at === null
    ? "The heap was never full, so this is a collection of what the run left. A smaller --heap brings one about."
    : `The run's first, by ${collection.kind}.rm, ${when}.`;
show();
