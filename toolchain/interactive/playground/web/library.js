// The dialog that lists the examples and the reader's earlier work.

import configuration from "./configuration.js";
import { button, element, find, findAll } from "./elements.js";
import { keptWork, workFrom } from "./work.js";

const [dialog, filter] = [find("#library"), find("#filter")];
const entries = () => findAll("#shelves li:not([hidden]) button");

export const firstExample = () => configuration.sections.flatMap((each) => each.examples).find((each) => each.first);

function summary({ text, time }) {
  const line = text.split("\n").find((each) => /^\s*[^;\s]/.test(each)) ?? "";
  const when = new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return `${when} \u00b7 ${line.trim().slice(0, 60)}`;
}

function applyFilter() {
  const words = filter.value.toLowerCase().split(/\s+/);
  for (const item of findAll("#shelves li")) item.hidden = !words.every((word) => item.searched.includes(word));
  for (const shelf of findAll("#shelves section")) shelf.hidden = !find("li:not([hidden])", shelf);
}

/** The numbers that a title such as "Exercises 5.39 to 5.43" leaves out, so that they can be found. */
function numbersWithin(title) {
  const [, first, last] = title.match(/5\.(\d+) to 5\.(\d+)/) ?? [];
  return Array.from({ length: last - first || 0 }, (_, at) => `5.${Number(first) + at}`);
}

/** Show the dialog. `open` is called with the work that is chosen, and `openFile` for the followed file. */
export function showLibrary(open, openFile) {
  function entry(title, detail, choose) {
    const action = () => {
      dialog.close();
      choose();
    };
    const [, place, name] = title.match(/^(?:(.*?): )?([^]*)/);
    const label = [element("span", "", place && element("span", "number", place), name), element("small", "", detail)];
    const searched = [title, detail, ...numbersWithin(title)].join(" ").toLowerCase();
    return Object.assign(element("li", "", button("", action, ...label)), { searched });
  }
  const shelf = (title, items) => element("section", "", element("h3", "", title), element("ul", "", ...items));
  const { file, sections } = configuration;
  const earlier = keptWork().filter((each) => each.edited && each.id !== file?.key);
  const own = [
    entry("A new program", "", () => open(workFrom({}))),
    file && entry(file.name, "the file that is being followed", openFile),
    ...earlier.map((each) => entry(each.name, summary(each), () => open(each))),
  ];
  const ofExample = (example) => entry(example.title, example.name, () => open(workFrom(example)));
  find("#shelves").replaceChildren(
    shelf("Your work", own),
    ...sections.map((each) => shelf(each.title, each.examples.map(ofExample))),
  );
  filter.value = "";
  dialog.showModal();
}

filter.oninput = applyFilter;
dialog.onkeydown = (event) => {
  const direction = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (direction) (entries()[entries().indexOf(event.target) + direction] ?? filter).focus();
  else if (event.key === "Enter" && event.target === filter) entries()[0]?.click();
  else return;
  event.preventDefault();
};
