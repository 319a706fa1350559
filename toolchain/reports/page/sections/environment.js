// The environment diagram at the player's step. For a machine that does not run Scheme, it is the registers' lists.

/* global Drawing, Past, Placement, Router, Scene */
/* global announce, choices, clamp, counted, element, find, on, onKeys, report */

const recorded = report.environment;
const past = new Past(recorded);
const section = find("#environment");
const pane = find("#diagram");
const pieces = report.listing?.sources.flatMap(({ texts }) => texts) ?? [];

const ENVIRONMENT_REGISTER = /^(env|frame\d+)$/;
const MACHINE_REGISTER = /^(val|proc|argl|exp|unev|continue|flag|globals|(arg|tmp)\d+)$/;
const LIVE_ELSEWHERE = ["val", "proc", "argl"]; // in code that is not listed, such as the library's
const MOST_UNFOLDED = 4; // global procedures
const MOST_ENTRIES = 12; // from the top of the stack, whose objects may be drawn
const SMALLEST_SCALE = 0.84;
const MORE_DETAIL = 3;

const IN_REGISTERS = "a variable is in a register, shown while it is live, and is saved on the stack across a call.";
const REMARKS = {
  1: "At -O1 a body's definitions have a frame of their own, as in exercise 5.43.",
  2:
    `At -O2 ${IN_REGISTERS} Only some have a frame, such as those that a closure captures. ` +
    "For the book's frames, use -O0.",
  3:
    `At -O3 ${IN_REGISTERS} A closure has copies of its free variables, and one that is assigned is shared in a box. ` +
    "For the book's frames, use -O0.",
};

/** At -O2 and above, the compiler names a register after each variable that needs no frame. */
const isVariable = (name) => recorded.isCompiled && !ENVIRONMENT_REGISTER.test(name) && !MACHINE_REGISTER.test(name);

/** The level of optimisation. A listing does not say what its level is, but what it does shows that. */
const level = Math.max(
  recorded.level,
  past.objects.some(({ role }) => role === "flat") ? 3 : 0,
  Object.values(recorded.live).flat().some(isVariable) ? 2 : 0,
);

/** The procedures that the global frame both binds and encloses. If there are many, their circles tell nothing. */
const plainProcedures = new Set(
  past.frames
    .filter(({ role }) => role === "global")
    .flatMap((frame) => past.partsOf(frame, Infinity))
    .filter(({ label, content }) => content.kind === "procedure" && content.name === label)
    .map(({ content }) => content)
    .filter((procedure) => !procedure.writes.length || past.environmentOf(procedure)?.role === "global"),
);

let state = null;
let [width, height] = [pane.clientWidth, 0]; // of the pane

/** The registers whose values are still needed. What the others hold is left over from earlier, and would mislead. */
function liveRegisters({ step, last }) {
  if (!recorded.runsScheme) return report.player.registers;
  return recorded.live[report.player.places[step]] ?? (step === last ? ["val"] : LIVE_ELSEWHERE);
}

/** What the machine holds at a step, as a `Scene` takes it. */
function momentOf({ step, from, last, states }) {
  const live = liveRegisters({ step, last });
  const ofFrames = (name) => recorded.runsScheme && ENVIRONMENT_REGISTER.test(name);
  const held = (name) => past.inRegister(name, step);
  const environments = live
    .filter(ofFrames)
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map(held);
  const holds = environments.filter((each) => each?.kind === "frame").reverse();
  const calls = past.callsAt(step);
  const registers = [];
  for (const { name, text, since } of states.filter((each) => live.includes(each.name))) {
    const isOwn = isVariable(name) && text !== null;
    if (held(name) ? held(name).kind === "frame" : !isOwn) continue;
    const isChanged = held(name) ? held(name) !== past.inRegister(name, from) : since > from;
    const optional = recorded.runsScheme && !isOwn;
    registers.push({ label: name, content: held(name) ?? text, isChanged, optional, isArguments: name === "argl" });
  }
  const { entries, tops } = report.player;
  for (let at = tops[step], count = 0; at >= 0 && count < MOST_ENTRIES; at = entries[at][0], count++) {
    const [content, name] = [past.inEntry(at), entries[at][1]];
    if (content && !["frame", "procedure"].includes(content.kind)) {
      registers.push({ label: `saved ${name}`.trim(), content, optional: true, isArguments: name === "argl" });
    }
  }
  const global = past.frames.findLast(({ role, born }) => role === "global" && born <= step);
  const current = level >= 2 ? holds.find((frame) => frame !== global) : (holds[0] ?? calls[0] ?? global);
  return { step, from, current, calls, holds, registers };
}

/** Say what is being evaluated, and where. */
function showDoing({ step, last, expression }, current) {
  const doing = find(".doing", section);
  const words = expression && pieces.slice(expression[0], Math.min(expression[1] + 1, expression[0] + 80)).join("");
  if (!recorded.runsScheme) doing.replaceChildren("What the registers point at");
  else if (!step) doing.replaceChildren("Before the run");
  else if (step === last)
    doing.replaceChildren(report.player.cut ? "Where the recording was cut" : "At the end of the run");
  else {
    const isExtended = past.frames.some((frame) => frame.born === step + 1 && past.environmentOf(frame) === current);
    const name = element("b", "", current?.title);
    const place = !current ? [] : isExtended ? ["Extending ", name, " for "] : ["In ", name, ": "];
    doing.replaceChildren(...place, ...(words ? [element("code", "", words.replace(/\s+/g, " "))] : []));
  }
}

/** The diagram in words, for those who cannot see it. */
function described(nodes) {
  const binding = ({ label, text, target, folded }) =>
    `${label} is ${folded ? "a procedure" : (text ?? target.title ?? `a ${target.object.kind}`)}`;
  const frame = ({ title, state: is, parent, bindings }) =>
    `${title}${is === "current" ? ", the current frame" : ""}${parent ? `, enclosed by ${parent.title}` : ""}: ` +
    `${bindings.map(binding).join(", ") || "no variables"}.`;
  return nodes
    .filter(({ kind }) => kind === "frame")
    .map(frame)
    .join(" ");
}

/** Scroll the pane, and never the page, to what has changed, or else to the current frame or the registers. */
function reveal({ nodes }, scale) {
  const changed = nodes.flatMap((node) => {
    if (node.isNew || node.slots?.some((slot) => slot.isChanged)) return [node];
    return node.bindings?.filter((slot) => slot.isChanged) ?? [];
  });
  const part =
    changed[0] ?? nodes.find((node) => node.state === "current") ?? nodes.find((node) => node.state === "registers");
  if (!part) return;
  const within = (scrolled, start, length, room) =>
    clamp(scrolled, Math.min(scale * (start + length) - room, scale * start - 30), scale * start - 30);
  pane.scrollTo(
    within(pane.scrollLeft, part.x, 160, pane.clientWidth),
    within(pane.scrollTop, part.y, 90, pane.clientHeight),
  );
}

function showMessage(words) {
  pane.replaceChildren(element("p", "hint", words));
  pane.ariaLabel = words;
}

function draw() {
  const { step } = state;
  find("#previous-change").ariaDisabled = changeFrom(-1) === undefined;
  find("#next-change").ariaDisabled = changeFrom(1) === undefined;
  if (recorded.cutAt !== null && step >= recorded.cutAt) {
    showDoing(state, null);
    return showMessage(
      `The program has made too much data to follow, so the diagram ends at step ${counted(recorded.cutAt - 1)}.`,
    );
  }
  const moment = momentOf(state);
  const folded = choices["every-procedure"] || plainProcedures.size <= MOST_UNFOLDED ? new Set() : plainProcedures;
  const detail = choices["more-detail"] ? MORE_DETAIL : 1;
  const scene = Scene.readable(past, moment, { folded, detail, finished: choices["finished-frames"] });
  showDoing(state, moment.current);
  find("#more-detail").disabled = !scene.isCut && detail === 1;
  const [top] = scene.roots;
  if (!top.object && !top.bindings.length) return showMessage("No register points at anything yet.");
  // Drawing a little smaller is better than breaking a frame into several bars.
  let placement = new Placement(scene.roots, width);
  if (placement.isWrapped) placement = new Placement(scene.roots, width / SMALLEST_SCALE);
  Router.routeAll(placement);
  const svg = Drawing.of(placement);
  const scale = clamp(width / placement.width, SMALLEST_SCALE, 1);
  Object.assign(svg.style, {
    width: `${Math.floor(scale * placement.width)}px`,
    height: `${scale * placement.height}px`,
  });
  pane.replaceChildren(svg);
  pane.ariaLabel = described(placement.nodes);
  // The pane grows but does not shrink, so that the page stays still as the player moves.
  height = Math.max(height, Math.ceil(scale * placement.height));
  pane.style.height = `${height}px`;
  return reveal(placement, scale);
}

function changeFrom(direction) {
  return direction > 0
    ? past.changes.find((step) => step > state.step)
    : past.changes.findLast((step) => step < state.step);
}

const goToChange = (direction) => () => changeFrom(direction) !== undefined && announce("go", changeFrom(direction));
find("#previous-change").onclick = goToChange(-1);
find("#next-change").onclick = goToChange(1);
onKeys(document, { "[": goToChange(-1), "]": goToChange(1) });

// In a diagram that is wider than its pane, the arrow keys scroll, as they do in the other pictures.
pane.onkeydown = (event) => event.key.startsWith("Arrow") && pane.scrollWidth > width && event.stopPropagation();

for (const box of section.querySelectorAll("[type=checkbox]")) {
  box.checked = Boolean(choices[box.id]);
  box.onchange = () => {
    choices[box.id] = box.checked;
    height = 0;
    draw();
  };
}
find("#every-procedure").parentElement.hidden = plainProcedures.size <= MOST_UNFOLDED;
find(".of-frames", section).hidden = level >= 2 ? past.frames.length < 2 : !past.frames.length;
find("#finished-frames").parentElement.hidden = past.frames.length < 2;
if (!recorded.runsScheme) find("h2", section).textContent = "Lists";
find(".remark", section).textContent = REMARKS[level] ?? "";

function resize() {
  if (!pane.isConnected || pane.clientWidth === width) return;
  [width, height] = [pane.clientWidth, 0];
  draw();
}

const resizing = new ResizeObserver(() => requestAnimationFrame(resize));
resizing.observe(pane);
on("stop", () => resizing.disconnect());
on("state", (given) => {
  state = given;
  draw();
});
