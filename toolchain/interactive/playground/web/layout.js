// The arrangement of the page: its theme, the divider between its two panes, and their tabs on a narrow screen.

import { find, findAll } from "./elements.js";
import { recalled, remember } from "./work.js";

const [root, divider] = [document.documentElement, find("#divider")];

/** Whether only one pane shows at a time. The width is that in playground.css. */
export const narrow = matchMedia("(max-width: 899px)");

export function showPane(name) {
  document.body.dataset.pane = name;
  for (const tab of findAll("#panes button")) tab.setAttribute("aria-pressed", tab.dataset.pane === name);
}

/** The theme that the reader has chosen, or null for the system's. */
export const theme = () => root.dataset.theme ?? null;

export function switchTheme() {
  const isDark = theme() ? theme() === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = isDark ? "light" : "dark";
  remember("theme", theme());
}

function divideAt(percent) {
  const share = Math.round(Math.max(20, Math.min(75, percent)));
  root.style.setProperty("--share", `${share}%`);
  divider.setAttribute("aria-valuenow", share);
  remember("share", share);
}

divider.onpointerdown = (event) => {
  event.preventDefault();
  divider.setPointerCapture(event.pointerId);
};
divider.onpointermove = (event) =>
  divider.hasPointerCapture(event.pointerId) && divideAt((100 * event.clientX) / innerWidth);
divider.onkeydown = (event) => {
  const step = { ArrowLeft: -2, ArrowRight: 2 }[event.key];
  if (step) divideAt(Number(divider.getAttribute("aria-valuenow")) + step);
};
for (const tab of findAll("#panes button")) tab.onclick = () => showPane(tab.dataset.pane);
for (const dialog of findAll("dialog")) {
  dialog.onclick = ({ target }) => (target === dialog || target.matches("[data-close]")) && dialog.close();
}
if (["light", "dark"].includes(recalled("theme"))) root.dataset.theme = recalled("theme");
divideAt(Number(recalled("share")) || 38);
