// The start of a page that is a file of its own, with its data inside it.
//
// Its address says what to show, as in report.html?machine=gcd&theme=dark#step=12.

/* global announce, find, on, onKeys, report, setTheme, showPart */

const ADDRESS_DELAY = 250; // in milliseconds: browsers limit how often a page may change its address
const asked = new URLSearchParams(location.search);
let stepShown = 0;

const dataIn = (id) => JSON.parse(document.getElementById(id).textContent);

/** A tab is a link to the same file. It passes on the theme, if one was chosen. */
function setUpTab(link, machine) {
  const query = new URLSearchParams(machine === null ? {} : { machine });
  link.href = `?${query}`;
  link.onclick = () => {
    const { theme } = document.documentElement.dataset;
    if (theme) query.set("theme", theme);
    link.href = `?${query}`;
  };
}

function setUpThemes() {
  const button = find("#theme");
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement.dataset;
  const isDark = () => (root.theme ? root.theme === "dark" : system.matches);
  const label = () => (button.textContent = isDark() ? "Light" : "Dark");
  button.onclick = () => {
    setTheme(isDark() ? "light" : "dark");
    label();
  };
  system.onchange = label;
  onKeys(document, { t: button.onclick, T: button.onclick });
  label();
}

function addressOfStep() {
  const address = new URL(location);
  address.hash = stepShown ? `step=${stepShown}` : "";
  return address.href;
}

function goToAddress() {
  const step = /^#step=(\d+)$/.exec(location.hash)?.[1];
  if (step) announce("go", Number(step));
}

async function copyLink() {
  const button = find("#link");
  history.replaceState(null, "", addressOfStep());
  try {
    await navigator.clipboard.writeText(location.href);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Copy the address"; // the browser keeps its clipboard from this page
  }
  setTimeout(() => (button.textContent = "Copy link"), 2000);
}

function setUpLinks() {
  let timer;
  on("state", ({ step }) => {
    stepShown = step;
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", addressOfStep()), ADDRESS_DELAY);
  });
  addEventListener("hashchange", goToAddress);
  find("#link").onclick = copyLink;
  onKeys(document, { l: copyLink, L: copyLink });
  goToAddress();
}

setTheme(asked.get("theme"));
showPart({ report: dataIn("report"), machines: dataIn("machines") }, asked.get("machine"), setUpTab);
setUpThemes();
find("#link").hidden = !report.player;
if (report.player) setUpLinks();
