const { kind, figures, notes, error } = report.outcome;
const section = find("#outcome");
find(".hint", section).textContent = kind;
find("dl", section).append(...figures.map(([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value))));
section.append(...notes.map((note) => element("p", "note", note)));
if (error) section.append(element("pre", "note error", error));
