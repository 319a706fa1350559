// The data-path diagrams, with the wires that the player's current instruction uses marked.

const paths = report.paths;
const section = find("#paths");
const picker = find("select", section);
const viewer = new Viewer(find(".viewer", section));
const [markNow, light] = [marker("now"), marker("lit")];
let [wires, parts, wiresOf, current] = [[], [], new Map(), null];

const withEnds = (some) => some.flatMap((wire) => [wire, parts[wire.dataset.from], parts[wire.dataset.to]]);
const markCurrent = () => markNow(withEnds(wiresOf.get(current) ?? []));

function show(choice) {
  const diagram = paths.procedures[choice] ?? paths.whole;
  picker.value = choice;
  viewer.show(diagram.svg, 0.45);
  [wires, parts] = [".wire", ".part"].map((selector) => [...viewer.svg.querySelectorAll(selector)]);
  wiresOf = new Map();
  diagram.uses.forEach((statements, wire) => {
    for (const statement of statements) wiresOf.set(statement, [...(wiresOf.get(statement) ?? []), wires[wire]]);
  });
  find(".folded", section).hidden = !diagram.folded;
  markCurrent();
}

/** Whether the diagram follows the current procedure. For one that has no diagram, the whole machine's is shown. */
let isFollowing = !paths.whole || !paths.startsWhole || code.chosen;

function follow(procedure) {
  const choice = procedure in paths.procedures ? String(procedure) : paths.whole ? "whole" : picker.value;
  if (isFollowing && choice && (choice !== picker.value || !viewer.svg)) show(choice);
}

if (paths.whole) picker.add(new Option("The whole machine", "whole"));
for (const number of Object.keys(paths.procedures)) picker.add(new Option(code.procedures[number], number));
picker.onchange = () => {
  isFollowing = picker.value !== "whole";
  show(picker.value);
};
if (isFollowing) follow(code.first);
else show("whole");
viewer.frame.hidden = picker.hidden = !viewer.svg;

const missing = [paths.whole ? "" : "the whole machine", paths.omitted ? `${counted(paths.omitted)} of the procedures` : ""];
if (missing.some(Boolean)) {
  find(".omitted", section).textContent =
    `Left out, for size: ${missing.filter(Boolean).join(" and ")}. To draw one: --view datapaths --procedure NAME -o NAME.svg`;
}

viewer.frame.onpointerover = ({ target }) => {
  const part = target.closest(".part")?.dataset.part;
  light(withEnds(wires.filter((wire) => wire.contains(target) || [wire.dataset.from, wire.dataset.to].includes(part))));
};
on("procedure", follow);
on("step", ({ statement, stay }) => {
  current = statement;
  if (statement !== null && !stay) follow(placeOf(statement).procedure);
  markCurrent();
  if (wiresOf.has(current) && !stay) viewer.reveal(parts[wiresOf.get(current)[0].dataset.to]);
});
