// The start of a page that is a frame in the playground. It has no data of its own, and exchanges messages with its
// parent. A span is {file, start, end}, counted in UTF-16 units as an editor counts, or null.
//
// From the parent:
//   show   {data, place, theme, source, figures, partial}: `data` is from `page_data`, and the rest are optional.
//          Without a `place`, which is {step, machine}, the player stays where it is. If `source` is false,
//          the source pane is hidden, and if `figures` is false, the run's figures and its error. If `partial` is
//          true, more data will follow, and until then the slow sections stay as they were
//   go     {step}
//   point  {file, offset}: highlight the code of the expression there
//   theme  {theme}: "light", "dark", or null for the system's
//
// To the parent:
//   ready  the page has loaded
//   shown  the data has been drawn
//   place  {step, machine, span}: the player has moved, and is running the expression at `span`
//   point  {span}: the reader points at the code of this expression
//   key    {key, code, ctrlKey, altKey, metaKey, shiftKey}: a key that may be one of the parent's shortcuts

/* global announce, find, lastWhere, on, report, setTheme, showPart */

const SLOW_SECTIONS = ["flow", "paths", "statistics"];
const SCROLLING_PANES = ["#source", "#instructions", "#diagram"];
const PARENTS_KEYS = ["s", "o", "enter"]; // with Ctrl, these would also open a dialog of the browser's

let latestData = null;
/** Where the reader has put the player. The step may be past the end of a run that an edit has cut short. */
let wanted = { step: 0, machine: null };
/** Whether the player is moving because of a message, and not because the reader has moved it. */
let isObeying = false;
/** For each piece of source, its span. */
let pieceSpans = [];

const tell = (type, fields) => parent.postMessage({ type, ...fields }, "*");

function spansOf({ name, texts }) {
  let end = 0;
  return texts.map((text) => ({ file: name, start: end, end: (end += text.length) }));
}

function spanOf(range) {
  return range && pieceSpans[range[1]] ? { ...pieceSpans[range[0]], end: pieceSpans[range[1]].end } : null;
}

function pieceAt(file, offset) {
  const first = pieceSpans.findIndex((span) => span.file === file);
  if (first < 0 || typeof offset !== "number") return null;
  const isBefore = (span) => span.file === file && span.start <= offset;
  return first + lastWhere(pieceSpans.length - first, (each) => isBefore(pieceSpans[first + each]));
}

function setUpTab(link, machine) {
  link.href = "#";
  link.onclick = (event) => {
    event.preventDefault();
    wanted = { step: 0, machine };
    obeying(() => redraw([]));
    find("#parts [aria-current]").focus({ preventScroll: true });
  };
}

function obeying(action) {
  isObeying = true;
  try {
    action();
  } finally {
    isObeying = false;
  }
}

/** Draw the latest data, and keep the player's step, the scroll positions and the focus as they were. */
function redraw(stale) {
  const scrolled = SCROLLING_PANES.map((pane) => [pane, find(pane)?.scrollTop ?? 0]);
  const [top, focused] = [scrollY, document.hasFocus() && document.activeElement.id];
  const machine = showPart(latestData, wanted.machine, setUpTab, stale);
  pieceSpans = report.listing?.sources.flatMap(spansOf) ?? [];
  for (const [pane, distance] of scrolled) find(pane)?.scrollTo(0, distance);
  on("pointed", (range) => isObeying || tell("point", { span: spanOf(range) }));
  on("state", ({ step, last, expression }) => {
    if (!isObeying) wanted = { step: step && step === last ? Infinity : step, machine };
    tell("place", { step, machine, span: step ? spanOf(expression) : null });
  });
  if (wanted.step && report.player) announce("go", wanted.step);
  else tell("place", { step: 0, machine, span: null });
  scrollTo(0, top);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

const stepIn = ({ step }) => Math.max(0, Math.floor(Number(step))) || 0;

const requests = {
  show({ data, place, theme, source = true, figures = true, partial = false }) {
    latestData = data;
    if (place) wanted = { step: stepIn(place), machine: place.machine ?? null };
    if (theme !== undefined) setTheme(theme);
    document.documentElement.classList.toggle("without-source", !source);
    document.documentElement.classList.toggle("without-figures", !figures);
    const missing = partial && report ? SLOW_SECTIONS.filter((name) => !data.report[name]) : [];
    redraw(missing.map((name) => find(`#${name}`)).filter(Boolean));
    tell("shown");
  },
  go(place) {
    wanted.step = stepIn(place);
    if (report) announce("go", wanted.step);
  },
  point: ({ file, offset }) => report && announce("point", pieceAt(file, offset)),
  theme: ({ theme }) => setTheme(theme),
};

addEventListener("message", ({ source, data }) => {
  if (source === parent && Object.hasOwn(requests, data?.type)) obeying(() => requests[data.type](data));
});
addEventListener("keydown", (event) => {
  const { key, code, ctrlKey, altKey, metaKey, shiftKey } = event;
  if ((ctrlKey || metaKey) && PARENTS_KEYS.includes(key.toLowerCase())) event.preventDefault();
  const mayBeShortcut = ctrlKey || altKey || metaKey || ["Escape", "F8"].includes(key);
  if (mayBeShortcut) tell("key", { key, code, ctrlKey, altKey, metaKey, shiftKey });
});
find("main").hidden = true; // until there is something to show
tell("ready");
