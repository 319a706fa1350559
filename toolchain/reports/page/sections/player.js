// The player, which moves through the recorded run and announces each step to the other sections.
//
// Step n is the machine after n instructions, so the instruction that is shown is the one about to run.

const run = report.player;
const last = run.places.length - 1;
const MOST_REGISTERS = 12;
const MOST_ENTRIES = 60;
const LEAST_DEPTH = 15;

/** For each register, the steps at which it changed, and to what. */
const histories = new Map(run.registers.map((name) => [name, [[-1, null]]]));
run.changes.forEach((changes, step) => changes.forEach(([name, text]) => histories.get(name)?.push([step, text])));
const outputCharacters = Array.from(run.output);

const stepper = new Stepper(run.expressions, last, find("#unit"));

let now = 0;
/** The step since which changes are marked. */
let before = 0;
let timer = null;

const statementAt = (step) => (run.places[step] !== null && run.places[step] >= 0 ? run.places[step] : null);
const blockAt = (step) => (statementAt(step) === null ? null : placeOf(statementAt(step)).block);

function binding(className, name, value) {
  const row = element("div", className, element("dt", "", name), element("dd", "", value));
  row.firstChild.title = name;
  return row;
}

function showNext() {
  const place = run.places[now];
  let [where, what] = ["The end of the run", run.error ?? ""];
  if (place !== null && place < 0) {
    [where, what] = ["Next, in outside code", run.texts[-1 - place]];
  } else if (place !== null) {
    const { block, procedure } = placeOf(place);
    [where, what] = [`Next, in B${block} of ${code.procedures[procedure]}`, code.statements[place]];
  }
  if (now === last && place !== null) where = run.cut ? "The recording was cut here" : (run.error ?? "The run ended here");
  find("#next .hint").textContent = where;
  find("#next code").textContent = run.texts[run.lowered[now]] ?? what;
  if (now in run.lowered && place >= 0) find("#next .hint").append(`, for ${what}`);
}

function registerStates() {
  return run.registers.map((name, position) => {
    const history = histories.get(name);
    const [since, text] = history[lastWhere(history.length, (each) => history[each][0] <= now)];
    return { name, since, text: run.texts[text] ?? null, rank: position < run.usual || name === "flag" ? last + 1 : since };
  });
}

/** Optimised code has a register for each variable. If there are too many, show the book's and the latest written. */
function showRegisters() {
  let states = registerStates();
  if (run.usual && states.length > MOST_REGISTERS) {
    const latest = states.toSorted((a, b) => b.rank - a.rank).slice(0, MOST_REGISTERS);
    states = states.filter((state) => latest.includes(state));
  }
  const style = ({ since, text }) => (text === null ? "unset" : since > before ? "changed" : "");
  const rows = states.map((each) => binding(style(each), each.name, each.text ?? "unset"));
  find("#registers").replaceChildren(...rows);
}

function showStack() {
  const depth = run.depths[now];
  const rows = [];
  for (let at = run.tops[now]; at >= 0 && rows.length < MOST_ENTRIES; at = run.entries[at][0]) {
    const isNew = !rows.length && run.pushes[now] > run.pushes[before] && at > run.tops[before];
    rows.push(binding(isNew ? "changed" : "", run.entries[at][1], run.texts[run.entries[at][2]]));
  }
  if (depth > rows.length) rows.push(element("div", "more", `and ${counted(depth - rows.length)} more`));
  find("#stack").replaceChildren(...rows);
  find("#depth").textContent = `depth ${counted(depth)}, ${counted(run.pushes[now])} pushed so far`;
}

function showOutput() {
  const pane = find("#output pre");
  const text = outputCharacters.slice(0, run.written[now]).join("");
  if (text === pane.textContent) return;
  pane.textContent = text;
  pane.scrollTop = pane.scrollHeight;
}

function show() {
  find("#step").textContent = counted(now);
  find("#seek").value = now;
  find("#timeline line").setAttribute("transform", `translate(${(1000 * now) / (last || 1)})`);
  showNext();
  showRegisters();
  showStack();
  showOutput();
}

function go(step, from = step - 1) {
  now = clamp(step, 0, last);
  before = clamp(from, 0, Math.max(now - 1, 0));
  const expression = stepper.expressionAt(now) ?? run.sites[now];
  show();
  announce("step", { statement: statementAt(now), site: stepper.isByExpression ? expression : run.sites[now] });
  announce("state", { step: now, from: before, last, states: registerStates(), expression });
}

/** Move by some instructions or expressions, whichever the reader has chosen. */
function advance(count) {
  const step = stepper.after(now, count);
  go(step, count > 0 ? now : stepper.after(step, -1));
}

function pause() {
  clearInterval(timer);
  timer = null;
  find("#play").textContent = "Play";
  find("#next").ariaLive = "polite";
}

function play() {
  pause();
  if (now === last) go(0);
  const speed = Number(find("#speed").value);
  const stride = Math.ceil(speed / 30);
  const tick = () => {
    advance(stride);
    if (now === last) pause();
  };
  timer = setInterval(tick, (1000 * stride) / speed);
  find("#play").textContent = "Pause";
  find("#next").ariaLive = "off";
}

function jump(step) {
  pause();
  go(step);
}

/** Go forwards or back to the next step at which a block starts. A stretch of outside code counts as one block. */
function jumpByBlock(direction) {
  const startsBlock = (step) => blockAt(step) !== blockAt(step - 1) || statementAt(step) < statementAt(step - 1);
  let step = now + direction;
  while (step > 0 && step < last && !startsBlock(step)) step += direction;
  go(step, direction > 0 ? now : step - 1);
}

function drawTimeline() {
  const deepest = run.depths.reduce((a, b) => Math.max(a, b));
  const top = Math.max(deepest, LEAST_DEPTH);
  const corners = run.depths.map((depth, step) => `H${(1000 * step) / (last || 1)}V${100 - (78 * depth) / top}`);
  find("#timeline path").setAttribute("d", `M0 100${corners.join("")}V100`);
  find("#timeline .hint").textContent = `stack depth (up to ${counted(deepest)})`;
}

const toggle = () => (timer ? pause() : play());
const move = (direction) => (event) => {
  pause();
  if (event.shiftKey) jumpByBlock(direction);
  else advance(direction);
};
find("#first").onclick = () => jump(0);
find("#back").onclick = move(-1);
find("#play").onclick = toggle;
find("#forward").onclick = move(1);
find("#last").onclick = () => jump(last);
find("#speed").value = choices.speed ?? "6";
find("#speed").onchange = () => {
  choices.speed = find("#speed").value;
  if (timer) play();
};
find("#seek").oninput = (event) => jump(Number(event.target.value));
onKeys(document, { ArrowLeft: move(-1), ArrowRight: move(1), " ": toggle, Home: () => jump(0), End: () => jump(last) });

on("go", jump);
on("stop", pause);
on("run-to", (statement) => {
  const later = run.places.indexOf(statement, now + 1);
  const step = later < 0 ? run.places.indexOf(statement) : later;
  if (step >= 0) jump(step);
});

const longestName = run.registers.reduce((most, name) => Math.max(most, name.length), 0);
find("#player").style.setProperty("--longest-name", Math.min(longestName, 13));
find("#seek").max = last;
find("#steps").textContent = counted(last) + (run.cut ? " (cut)" : "");
find("#player .position").title = report.outcome?.difference ?? "";
find("#output").hidden = !run.output;
drawTimeline();
setUpDock(find("#player"));
show();
on("start", () => announce("step", { statement: statementAt(0), site: null, stay: true }));
on("start", () => announce("state", { step: 0, from: 0, last, states: registerStates() }));
