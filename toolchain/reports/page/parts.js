// Showing one part of a page's data: the program's report, or that of a machine which the program makes.

/* global announce, element, find, openReport, report, runSections */
/* exported setTheme, showPart */

const blankMain = find("main").cloneNode(true);

/**
 * Fill the page with the report of the named `machine`, or with the program's if there is none of that name.
 *
 * `setUpTab(link, name)` says what a part's tab does. `stale` are sections of the page as it was, which stay on show.
 * The result is the name of the machine that is shown, or null.
 */
function showPart(data, machine, setUpTab, stale = []) {
  const machines = new Map(data.machines);
  const shown = machines.has(machine) ? machine : null;
  openReport(machines.get(shown) ?? data.report);
  find("main").replaceWith(blankMain.cloneNode(true));
  // Style rules could ask for these with :has(), but the browser would then restyle the listing at every step.
  find("main").classList.toggle("with-environment", Boolean(report.environment));
  find("main").classList.toggle("with-expressions", Boolean(report.player?.expressions.length));
  find("main").classList.toggle("with-output", Boolean(report.player?.output));
  for (const section of stale) {
    section.classList.add("stale");
    section.inert = true;
    find(`#${section.id}`).replaceWith(section);
  }
  find("#parts").hidden = !machines.size;
  for (const name of machines.size ? [null, ...machines.keys()] : []) {
    const link = element("a", "", ...(name === null ? ["Compiled Scheme"] : ["Machine ", element("code", "", name)]));
    if (name === shown) link.setAttribute("aria-current", "page");
    setUpTab(link, name);
    find("#parts").append(link);
  }
  runSections();
  find("nav").replaceChildren(...[...document.querySelectorAll("section.card")].map(linkTo));
  announce("start");
  return shown;
}

/** A link to a section. It leaves the address alone, which names the step, and scrolls no window but this one. */
function linkTo(card) {
  const link = element("a", "", find("h2", card).textContent);
  link.href = `#${card.id}`;
  link.onclick = (event) => {
    event.preventDefault();
    scrollBy(0, card.getBoundingClientRect().top - find("#bar").offsetHeight - 8);
    card.tabIndex = -1;
    card.focus({ preventScroll: true });
  };
  return link;
}

/** Use the "light" or the "dark" theme. Anything else means the system's. */
function setTheme(theme) {
  const root = document.documentElement.dataset;
  if (theme === "light" || theme === "dark") root.theme = theme;
  else delete root.theme;
}
