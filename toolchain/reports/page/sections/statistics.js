// The counts in each mode, the pushes of each procedure, and the plot of the stack's depth.

const { modes, procedures, depth, counted: countedUpTo } = report.statistics;
const MOST_PROCEDURES = 20;

const titleOf = (mode) => modes.titles[mode] ?? mode;
const cell = (className, ...contents) => element("td", className, ...contents);

function withBar(count, greatest) {
  const bar = element("div");
  bar.style.width = count ? `max(2px, ${(100 * count) / greatest}%)` : "0";
  return [cell("number", counted(count)), cell("bar", bar)];
}

function showTotals(totals) {
  const runs = Object.entries(totals);
  const greatest = [0, 1, 2].map((column) => Math.max(...runs.map(([, run]) => run.counts[column])));
  for (const [mode, { counts, error }] of runs) {
    const bars = counts.flatMap((count, column) => withBar(count, greatest[column]));
    find("#modes tbody").append(element("tr", mode, cell("", titleOf(mode), element("span", "stopped", error ? "\u00a0*" : "")), ...bars));
  }
  for (const error of new Set(runs.map(([, run]) => run.error).filter(Boolean))) {
    const stopped = runs.filter(([, run]) => run.error === error).map(([mode]) => titleOf(mode));
    find("#modes").append(element("p", "hint stopped", `* ${stopped.join(", ")}: ${error}`));
  }
}

function showForms({ totals, forms, omitted }) {
  const names = Object.keys(totals);
  find("#forms thead tr").append(...names.map((mode) => element("th", "number", titleOf(mode))));
  for (const { source, runs } of forms) {
    const values = [...new Set(Object.values(runs).map((run) => run.value))].filter(Boolean);
    const figures = (run) => run.counts.slice(0, 2).map(counted).join(" / ") + (run.error ? " *" : "");
    const value = element("span", "registers", values.length ? ` \u21d2 ${values.join(" or ")}` : "");
    const cells = names.map((mode) => cell("number", runs[mode] ? figures(runs[mode]) : "not reached"));
    find("#forms tbody").append(element("tr", "", cell("", element("code", "", source, value)), ...cells));
  }
  if (omitted) find("#forms").append(element("p", "hint", `and ${counted(omitted)} smaller`));
}

function showProcedures() {
  const shown = procedures.slice(0, MOST_PROCEDURES);
  const [mostPushes, mostWork] = ["pushes", "instructions"].map((key) => Math.max(...shown.map((each) => each[key])));
  for (const { name, pushes, registers, instructions } of shown) {
    const saved = cell("registers", registers.map(([register, count]) => `${register}\u00a0${counted(count)}`).join(", "));
    const cells = [cell("", element("code", "", name)), ...withBar(pushes, mostPushes), saved, ...withBar(instructions, mostWork)];
    find("#pushes tbody").append(element("tr", "", ...cells));
  }
  const rest = procedures.slice(MOST_PROCEDURES);
  const pushes = counted(rest.reduce((sum, each) => sum + each.pushes, 0));
  if (shown.some((each) => each.name === "outside code")) {
    const outside = "Outside code is the library's procedures, such as map, and whatever is loaded or evaluated.";
    find("#pushes").append(element("p", "hint", outside));
  }
  if (rest.length) find("#pushes").append(element("p", "hint", `and ${counted(rest.length)} more, with ${pushes} pushes`));
}

find("#modes").hidden = find("#pushes .joined").hidden = !modes;
find("#forms").hidden = !modes?.forms.length;
if (modes) {
  showTotals(modes.totals);
  showForms(modes);
  const cause = modes.disagreement;
  if (cause) find("#modes").append(element("p", "note", `The modes disagree. The likely cause: ${cause}.`));
}
showProcedures();
find("#depths").insertAdjacentHTML("beforeend", depth);
for (const heading of countedUpTo ? ["#depths h3", "#pushes h3"] : []) {
  find(heading).append(`, cut at ${counted(countedUpTo)} instructions`);
}
