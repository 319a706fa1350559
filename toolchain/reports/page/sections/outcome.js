// The result of the run, and the notes about it, at the top of the page.

const { kind, inputs, figures, difference, notes, error } = report.outcome;
const section = find("#outcome");
find(".kind", section).textContent = kind;
find(".difference", section).textContent = difference;
const figure = (name, value) => element("div", "", element("dt", "", name), element("dd", "", value));
find(".inputs", section).append(...inputs.map(([name, value]) => figure(`input ${name}`, value)));
find(".figures", section).append(...figures.map(([name, value]) => figure(name, value)));
section.append(...notes.map((note) => element("p", "note", note)));
if (error) section.append(element("pre", "note error", error));
