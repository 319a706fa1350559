// The playground's page. It holds one piece of work, and joins the editor, the settings and the views to it.

import { Answers } from "./answers.js";
import configuration from "./configuration.js";
import { Editor } from "./editor.js";
import { element, find, findAll, notify } from "./elements.js";
import { FollowedFile, isOfFile } from "./followed_file.js";
import { showPane, switchTheme, theme } from "./layout.js";
import { firstExample, showLibrary } from "./library.js";
import { SettingsRow } from "./settings.js";
import { Views } from "./views.js";
import { isLink, keep, keptWork, linkTo, setupFrom, workFrom, workInLink, workOfThisTab } from "./work.js";

const TYPING_PAUSE = 70; // milliseconds
const KEEPING_PAUSE = 300;

let work = workFrom({});
let rows = [];
let keeping = null;
let hasWarnedOfStorage = false;

const editor = new Editor(find("#editor"));
const views = new Views(find("#views"), {
  place({ step, span }) {
    work.step = step;
    keepSoon();
    markSpan("now", span);
  },
  point: ({ span }) => markSpan("lit", span),
  key: (event) => (event.key === "Escape" ? focusEditor() : shortcutFor(event)?.()),
});
const answers = new Answers(editor, views);
const file =
  configuration.file &&
  new FollowedFile(
    () => work,
    (text) => editor.change(text),
    showSaved,
  );

// The work

function keepNow() {
  clearTimeout(keeping);
  keeping = null;
  if (keep(work) || hasWarnedOfStorage) return;
  hasWarnedOfStorage = true;
  notify("This browser will not keep your work. Download it, or make a link, before you leave.");
}

function keepSoon() {
  keeping ??= setTimeout(keepNow, KEEPING_PAUSE);
}

function changed(delay = TYPING_PAUSE) {
  keepSoon();
  answers.request(work, rows, delay);
}

function showSaved() {
  if (isOfFile(work)) work.edited = !file.isSaved(work);
  find("#saved").textContent = isOfFile(work) ? (work.edited ? "not saved" : "as on disk") : "";
  find("#save").textContent = isOfFile(work) ? "Save" : "Download";
  keepSoon();
}

function showSetups() {
  const isComparing = work.setups.length > 1;
  rows = work.setups.map((setup, index) =>
    rows[index]?.setup === setup ? rows[index] : new SettingsRow(setup, index, changed),
  );
  if (isComparing && !rows[1].element.isConnected) rows[1].follow(rows[0].controls);
  find("#setups").replaceChildren(...rows.map((row) => row.element));
  find("#compare").setAttribute("aria-pressed", isComparing);
  find("#sides").hidden = !isComparing;
  for (const tab of findAll("#sides button"))
    tab.setAttribute("aria-pressed", Number(tab.dataset.shown) === work.shown);
  find("#comparison").hidden = work.shown >= 0;
  find("#views").hidden = work.shown < 0;
  editor.mark("now", []);
  changed(0);
}

function open(other) {
  if (keeping) keepNow();
  work = other;
  notify(null);
  document.title = `${work.name} - schemec playground`;
  find("#name").textContent = work.name;
  find("#expression").value = work.expression;
  find("#then").hidden = false;
  find("#stdin").value = work.stdin;
  editor.open(work.text);
  answers.clear(work.step);
  showSaved();
  showSetups();
}

async function openLink(link) {
  try {
    open(await workInLink(link));
  } catch {
    notify("The link could not be read. It may have been cut short when it was copied.");
  }
}

async function openLinkInAddress() {
  const link = location.href;
  if (!isLink(link)) return;
  history.replaceState(null, "", location.pathname + location.search); // or a reload would undo later edits
  await openLink(link);
}

/** The work to start with: this tab's own after a reload, or else the file, the latest work, or an example. */
async function firstWork() {
  const own = workOfThisTab();
  const isReload = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  if (own && isOfFile(own)) return file.work(own);
  if (file && !(own && isReload)) return file.work();
  return own ?? keptWork()[0] ?? workFrom(firstExample());
}

// What the reader can do

function markSpan(style, span) {
  const isHere = span?.file === work.name && answers.viewsMatchText;
  editor.mark(style, isHere ? [{ start: span.start, end: span.end, style }] : []);
  if (isHere && document.activeElement !== editor.area) editor.reveal(span.start);
}

/** Add a second setup, with one change so that there is something to compare, or go back to the one being watched. */
function toggleComparison() {
  const [first] = work.setups;
  if (work.setups.length > 1) {
    Object.assign(work, { setups: [work.setups[Math.max(work.shown, 0)]], shown: 0 });
    rows = [];
  } else {
    const { level: levels } = configuration.choices;
    const isPlain = first.mode === "compiled" && first.level === levels[0] && first.compiler === "standard";
    const change = isPlain ? { level: levels[1] } : { mode: "compiled", level: levels[0], compiler: "standard" };
    Object.assign(work, { setups: [first, setupFrom({ ...first, ...change })], shown: -1 });
  }
  showSetups();
}

function save() {
  if (isOfFile(work)) return file.save();
  const href = URL.createObjectURL(new Blob([work.text], { type: "application/octet-stream" }));
  Object.assign(element("a"), { href, download: work.name }).click();
  URL.revokeObjectURL(href);
}

async function share() {
  const link = await linkTo(work);
  find("#link").value = link;
  find("#local-link").hidden = configuration.host !== "server";
  find("#copied").textContent = "Copy it from here.";
  find("#sharing").showModal();
  find("#link").select();
  navigator.clipboard?.writeText(link).then(
    () => (find("#copied").textContent = "It has been copied."),
    () => {},
  );
}

function focusEditor() {
  showPane("program");
  editor.area.focus({ preventScroll: true });
}

function switchPanes() {
  if (find("#watching").contains(document.activeElement)) return focusEditor();
  showPane("views");
  find(work.shown < 0 ? "#comparison" : "#views").focus();
}

function goToNextProblem() {
  const starts = answers.problems.flatMap(({ range }) => (range ? [range[0]] : [])).sort((a, b) => a - b);
  if (starts.length) answers.goTo(starts.find((start) => start > editor.caret) ?? starts[0]);
}

function chooseWork() {
  const openAndEdit = (chosen) => {
    open(chosen);
    if (!chosen.text) focusEditor();
  };
  showLibrary(openAndEdit, async () => open(await file.work()));
}

function shortcutFor({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  if (altKey || shiftKey || find("dialog[open]")) return null;
  return (ctrlKey || metaKey ? { Enter: switchPanes, s: save, o: chooseWork } : { F8: goToNextProblem })[key];
}

editor.onChange = () => {
  Object.assign(work, { text: editor.text, edited: true });
  editor.mark("now", []);
  showSaved();
  changed();
};
editor.onCaret = () => {
  const hasCaret = document.activeElement === editor.area;
  if (answers.viewsMatchText) views.tell("point", { file: work.name, offset: hasCaret ? editor.caret : null });
};
editor.area.onpaste = (event) => {
  const text = event.clipboardData.getData("text");
  if (!isLink(text)) return;
  event.preventDefault();
  openLink(text);
};
for (const name of ["expression", "stdin"]) {
  find(`#${name}`).oninput = ({ target }) => {
    work[name] = target.value;
    changed();
  };
}
for (const tab of findAll("#sides button")) {
  tab.onclick = () => {
    work.shown = Number(tab.dataset.shown);
    showSetups();
  };
}
find("#open").onclick = chooseWork;
find("#compare").onclick = toggleComparison;
find("#share").onclick = share;
find("#save").onclick = save;
find("#help").onclick = () => find("#keys").showModal();
find("#again").onclick = () => {
  work.seed = crypto.getRandomValues(new Uint32Array(1))[0];
  changed(0);
};
find("#theme").onclick = () => {
  switchTheme();
  views.tell("theme", { theme: theme() });
};
addEventListener("keydown", (event) => {
  const action = shortcutFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
addEventListener("hashchange", openLinkInAddress);
addEventListener("pagehide", () => keeping && keepNow());

find("#status").textContent = "";
views.tell("theme", { theme: theme() });
open(await firstWork());
await openLinkInAddress();
file?.follow();
