// The result of the run, and the notes about it, at the top of the page.

const { kind, figures, notes, error } = report.outcome;
const section = find("#outcome");
find(".hint", section).textContent = kind;
for (const [name, value] of figures) {
  find("dl", section).append(element("div", "", element("dt", "", name), element("dd", "", value)));
}
section.append(...notes.map((note) => element("p", "note", note)));
if (error) section.append(element("pre", "note error", error));
