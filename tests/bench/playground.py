"""`schemec play`: the time from a keystroke until the page shows its effect. It needs playwright and Chromium.

The first table is by the clock on the wall, since that is what a person waits for, and so it needs an idle machine. The
second gives the processor time of the two costly stages, which other work disturbs much less.
"""

import json
import os
import shutil
import subprocess
import time
from importlib.util import find_spec
from statistics import median

from tests.bench.measuring import SCHEMEC, print_table
from tests.folders import PROGRAMS
from toolchain.interactive.playground import handler
from toolchain.reports.page.assembly import embedded_page

SUBJECTS = ("factorial.scm", "derivative.scm", "queens.scm", "fibonacci.scm", "streams.scm")

# After the next keystroke: the milliseconds until the counts, the first views and the last views are in the page.
_STOPWATCH = """() => {
  window.times = new Promise((finish) => {
    const times = [];
    let start;
    const note = () => times.push(performance.now() - start) === 3 && finish(times);
    addEventListener("keydown", (event) => (start = event.timeStamp), { once: true });
    addEventListener("message", ({ data }) => data.type === "shown" && note());
    new MutationObserver(() => times.length || note()).observe(document.querySelector("#results"), { childList: true });
  });
}"""


# Show a part of an answer in the views, and wait until it has been painted.
_DRAW = """(part) => new Promise((finish) => {
  onmessage = ({ data }) => data.type === "shown" && requestAnimationFrame(() => setTimeout(finish));
  postMessage({ ...JSON.parse(part), type: "show", source: false, figures: false }, "*");
})"""


def _medians(measured):
    return [f"{median(each):.2f}" for each in zip(*measured, strict=True)]


def _processor_times(browser, path, tries):
    """The handler's seconds until it has sent the counts and the first views, and the browser's to draw those."""
    page = browser.new_page(viewport={"width": 890, "height": 800})
    page.set_content(embedded_page())
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def browser_time():
        return next(
            each["value"] for each in tools.send("Performance.getMetrics")["metrics"] if each["name"] == "TaskDuration"
        )

    def attempt():
        request, sent, start = json.dumps({"text": path.read_text()}), [], time.process_time()
        handler.answer(request, lambda part: sent.append((time.process_time() - start, part)), lambda: len(sent) == 3)
        _, (counts, _), (views, part) = sent
        before = browser_time()
        page.evaluate(_DRAW, part)
        return counts, views, browser_time() - before

    measured = [attempt() for _ in range(tries)]
    page.close()
    return _medians(measured)


def _waits(browser, path, tries):
    command = [*SCHEMEC, "play", path, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(server.stdout.readline())
            measured = []
            for _ in range(tries):
                page.wait_for_selector("[data-state=done]", timeout=120_000)
                page.wait_for_timeout(500)
                page.evaluate(_STOPWATCH)
                page.press("#editor textarea", "Space")  # nothing is kept from one text to the next
                measured.append([each / 1000 for each in page.evaluate("times")])
            page.close()
        finally:
            server.terminate()
    return _medians(measured)


def main(tries=5):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (chromium and find_spec("playwright")):
        print("\nThe playground is left out: it needs Chromium, and the packages that make test installs")
        return
    from playwright.sync_api import sync_playwright

    pinned = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    if pinned:  # the browser and the server work at the same time
        os.sched_setaffinity(0, os.sched_getaffinity(os.getppid()))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        waits = [[name, *_waits(browser, PROGRAMS / name, tries)] for name in SUBJECTS]
        costs = [[name, *_processor_times(browser, PROGRAMS / name, tries)] for name in SUBJECTS]
    if pinned:
        os.sched_setaffinity(0, pinned)
    header = ["program", "counts", "listing, player and diagram", "graphs and statistics"]
    print_table("The playground: seconds from a keystroke, by the clock", header, waits)
    header = ["program", "until the counts", "until the listing, player and diagram", "drawing them"]
    print_table("The playground: seconds of processor time", header, costs)
