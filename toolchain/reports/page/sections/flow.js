// The control-flow graphs and the call graph, with the player's current block marked.

const graphs = report.flow;
const section = find("#flow");
const picker = find("select", section);
const viewer = new Viewer(find(".viewer", section), clicked);
const markBlock = marker("now");
const KINDS = ["fall-through", "branch", "jump", "call", "after-call", "tail-call", "return"];
const [HEADER, LINE] = [25, 16]; // the heights of a box's header and of each line, in pixels

/** The band behind the instruction that is about to run. */
const band = svgElement("rect", { class: "next", x: 2, height: LINE });
let current = null;

const boxOf = (block) => find(`[data-box="${block}"]`, viewer.svg);

function showKey() {
  const template = find("template", section);
  const entries = KINDS.filter((kind) => find(`.edge.${kind}`, viewer.svg)).map((kind) => {
    const entry = template.content.firstElementChild.cloneNode(true);
    find("g", entry).classList.add("edge", kind);
    entry.append(kind);
    return entry;
  });
  const ofCounts = find(".badge", viewer.svg) ? "\u00d7 and shading: how often a block ran." : "";
  const remark = picker.value === "calls" ? "Click a procedure to open it." : ofCounts;
  find(".key", section).replaceChildren(template, ...entries, element("span", "", remark));
}

function markCurrent() {
  band.remove();
  if (!current) return markBlock([]);
  if (picker.value === "calls") {
    const boxes = [...viewer.svg.querySelectorAll(".box")];
    return markBlock(boxes.filter((box) => code.blocks[box.dataset.box]?.[2] === current.procedure));
  }
  const box = boxOf(current.block);
  markBlock([box]);
  if (!box) return;
  band.setAttribute("y", HEADER + LINE * current.line);
  band.setAttribute("width", find(".body", box).width.baseVal.value - 4);
  find(".header", box).after(band);
}

function show(choice) {
  picker.value = choice;
  viewer.show(graphs.procedures[choice] ?? graphs[choice], choice === "calls" ? 0.45 : undefined);
  const first = find(".box", viewer.svg);
  if (first) viewer.reveal(first);
  showKey();
  markCurrent();
}

/** Switch to a procedure's graph, unless the graph on show has that procedure in it already. */
function follow(procedure) {
  if (!["whole", "calls", String(procedure)].includes(picker.value)) show(procedure);
}

function clicked(target) {
  const block = code.blocks[target.closest(".box")?.dataset.box];
  if (!block) return;
  if (picker.value === "calls") show(block[2]);
  announce("statement", block[0]);
}

if (graphs.whole) picker.add(new Option("Everything, with calls and returns", "whole"));
if (graphs.calls) picker.add(new Option("Call graph", "calls"));
code.procedures.forEach((name, number) => picker.add(new Option(name, number)));
picker.onchange = () => show(picker.value);
show(graphs.whole && graphs.startsWhole && !code.chosen ? "whole" : code.first);

on("procedure", follow);
on("step", ({ statement, stay }) => {
  current = statement === null ? null : placeOf(statement);
  if (current && !stay) follow(current.procedure);
  markCurrent();
  if (band.isConnected && !stay) viewer.reveal(band);
});
