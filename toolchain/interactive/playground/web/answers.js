// Asking the host to run the work, and showing each part of its answer. handler.py lists the parts.

import { showComparison } from "./comparison.js";
import configuration from "./configuration.js";
import { element, find, sideBadge } from "./elements.js";
import { narrow, showPane, theme } from "./layout.js";
import * as pyodideHost from "./pyodide_host.js";
import { allProblems, showProblems, showResult } from "./results.js";
import * as serverHost from "./server_host.js";
import { phrasesOf } from "./settings.js";
import { contentOf } from "./work.js";

const host = configuration.host === "server" ? serverHost : pyodideHost;
const PATIENCE = 150; // milliseconds
const LOST = "the run was lost, probably to one operation that took too much time or memory";

const failureOf = (message) => [{ severity: "error", message, hints: [], callers: [], place: null, range: null }];

/** The state is "running", "done" or "failed". Styles and tests follow it. */
function showStatus(state, words) {
  document.body.dataset.state = state;
  find("#status").textContent = words;
}

export class Answers {
  problems = [];

  #answer = {}; // the parts so far of the answer that is wanted
  #timer = null;
  #shownViews = null; // the last `views` part, if it is of this work
  #step = 0; // where to put the player at the next views, or null to leave it

  constructor(editor, views) {
    Object.assign(this, { editor, views });
    this.goTo = (position) => {
      showPane("program");
      editor.goTo(position);
    };
    narrow.addEventListener("change", () => this.#shownViews && this.#tellViews(this.#shownViews));
  }

  /** Forget what is shown, since it is of other work. */
  clear(step) {
    [this.#step, this.#shownViews] = [step, null];
    for (const part of ["#problems", "#results", "#comparison"]) find(part).replaceChildren();
    find("#behind").hidden = true;
    this.views.frame.classList.add("empty");
  }

  /** Run some work after a delay, unless other work comes first. `rows` are its rows of settings. */
  request(work, rows, delay = 0) {
    const answer = (this.#answer = { work, rows });
    clearTimeout(this.#timer);
    if (document.body.dataset.state !== "starting") showStatus("running", "Running\u2026");
    this.#timer = setTimeout(async () => {
      const take = (part) => answer === this.#answer && this.#take(part);
      await host
        .run(contentOf(work), take)
        .catch(({ message }) => take({ part: "failure", problems: failureOf(message) }));
      if (answer === this.#answer) this.#finish();
    }, delay);
  }

  #take(part) {
    const answer = this.#answer;
    switch (part.part) {
      case "starting":
        return showStatus("starting", "Loading Python\u2026");
      case "started":
        return showStatus("running", "Running\u2026");
      case "findings":
        answer.findings = part.problems;
        return this.#unlessSoon("results", () => this.#showProblems());
      case "results":
        answer.results = part.results;
        if (answer.work.shown < 0) this.#unlessSoon("hasViews", () => this.#showComparison(null));
        return this.#showResults();
      case "differences":
        answer.hasViews = true;
        return this.#showComparison(part.rows);
      case "views":
        answer.hasViews = true;
        return this.#showViews(part);
      default:
        answer.failure = part.problems ?? failureOf(LOST);
        return this.#showProblems();
    }
  }

  /** Show what there is, unless the answer soon has more. Showing both in quick succession would flicker. */
  #unlessSoon(field, show) {
    const answer = this.#answer;
    setTimeout(() => answer === this.#answer && !answer[field] && show(), PATIENCE);
  }

  #showProblems() {
    this.problems = allProblems(this.#answer);
    showProblems(this.problems, this.goTo);
    const { text } = this.editor;
    const marks = this.problems
      .filter(({ range }) => range)
      .map(({ severity, message, range: [start, end] }) => {
        const first = Math.max(0, Math.min(start, text.trimEnd().length - 1));
        const lineEnd = `${text}\n`.indexOf("\n", first); // a whole definition underlined would be hard to read
        return {
          start: first,
          end: Math.max(first + 1, Math.min(end, lineEnd)),
          style: severity,
          message: message.slice(0, 200),
        };
      });
    this.editor.mark("problems", marks);
  }

  #showResults() {
    const { work, rows, results } = this.#answer;
    const side = Math.max(work.shown, 0);
    results.forEach(({ controls }, at) => controls && rows[at].follow(controls));
    find("#then").hidden = !(work.expression || rows.some((row) => row.controls.takesExpression));
    find("#results-title").replaceChildren("Result", results.length > 1 ? sideBadge(side) : "");
    find("#results").classList.remove("stale");
    showResult(results[side], this.goTo);
    this.#showProblems();
    showStatus("running", "Drawing\u2026");
  }

  #showComparison(listings) {
    const { rows, results } = this.#answer;
    showComparison(
      results,
      listings,
      rows.map((row) => phrasesOf(row.setup, row.controls)),
    );
    find("#behind").hidden = true;
  }

  #showViews(part) {
    this.#tellViews(part, this.#step === null ? undefined : { step: this.#step });
    [this.#step, this.#shownViews] = [null, part];
    this.views.frame.classList.remove("empty");
    find("#behind").hidden = true;
  }

  /** The frame shows the source too, unless the editor is beside it and has the same text. */
  #tellViews({ data, partial, isDocument }, place) {
    const hasOtherText =
      isDocument || data.report.listing.sources.some(({ name }) => ![this.#answer.work.name, "then"].includes(name));
    this.views.tell("show", {
      data,
      partial,
      place,
      theme: theme(),
      source: narrow.matches || hasOtherText,
      figures: false,
    });
  }

  /** Whether the spans that the frame sends are places in the editor's text. */
  get viewsMatchText() {
    return Boolean(this.#answer.hasViews && this.#shownViews && !this.#shownViews.isDocument);
  }

  #finish() {
    const { work, results, hasViews } = this.#answer;
    const count = (severity) => this.problems.filter((problem) => problem.severity === severity).length;
    const counts = ["error", "warning"]
      .filter(count)
      .map((name) => `${count(name)} ${name}${count(name) > 1 ? "s" : ""}`);
    showStatus(count("error") ? "failed" : "done", counts.join(", ") || "No problems");
    find("#results").classList.toggle("stale", !results);
    if (hasViews) return;
    if (results && work.shown < 0) return this.#showComparison(null);
    const isEmpty = work.shown < 0 ? !find("#comparison").firstChild : !this.#shownViews;
    const words = isEmpty ? "There is nothing to show yet" : "This is an earlier version of the program";
    find("#behind").replaceChildren(element("b", "", `${words}. `), this.problems[0]?.message ?? "");
    find("#behind").hidden = false;
  }
}
