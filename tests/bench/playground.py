"""`schemec play`: the time from a keystroke until the page shows its effect. It needs playwright and Chromium.

Unlike the other parts, this one gives times by the clock on the wall, since they are what a person waits for.
"""

import os
import shutil
import subprocess
from importlib.util import find_spec
from statistics import median

from tests.bench.measuring import SCHEMEC, print_table
from tests.folders import PROGRAMS

SUBJECTS = ("factorial.scm", "derivative.scm", "queens.scm", "fibonacci.scm", "streams.scm", "machines/sum.scm")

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


def _times(browser, path, tries):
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
                measured.append(page.evaluate("times"))
            page.close()
        finally:
            server.terminate()
    return [f"{median(each) / 1000:.2f}" for each in zip(*measured, strict=True)]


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
        rows = [
            [name, len((PROGRAMS / name).read_text().splitlines()), *_times(browser, PROGRAMS / name, tries)]
            for name in SUBJECTS
        ]
    if pinned:
        os.sched_setaffinity(0, pinned)
    header = ["program", "lines", "counts", "listing, player and diagram", "graphs and statistics"]
    print_table("The playground: seconds from a keystroke, the median of five", header, rows)
