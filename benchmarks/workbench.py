"""From a key in the workbench to the new drawing and the new verdict on the page, for the tutorial's case.

    python benchmarks/workbench.py [--edits 20]

It needs playwright, and Chromium on the PATH. The page itself takes the times. It fails above 0.5 s.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

GOAL = 0.5
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
EDIT = """(text) => new Promise((done) => {
  const field = document.querySelector('[name="pipe.outside_diameter"]'), seen = {};
  const watcher = new MutationObserver(() => {
    const state = document.querySelector(".outcome").dataset.state, now = (performance.now() - start) / 1000;
    if (document.querySelector(".ahead")) seen.withdrawn ??= now;
    if (state === "solving") seen.heard ??= now;
    if (seen.heard && !document.querySelector(".drawing.stale")) seen.drawing ??= now;
    if (seen.heard && state === "pass") { watcher.disconnect(); done({ ...seen, verdict: now }); }
  });
  watcher.observe(document.body, { subtree: true, childList: true, attributes: true });
  field.focus();
  field.value = text;
  const start = performance.now();
  field.dispatchEvent(new Event("input"));
})"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, default=20)
    edits = parser.parse_args().edits
    tutorial = (Path(__file__).parents[1] / "docs" / "tutorial.md").read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        (case := Path(folder, "main.toml")).write_text(
            tutorial.split("```toml\n")[1].split("```")[0], "utf-8"
        )
        command = [sys.executable, "-m", "pipebed", "edit", str(case), "--no-browser"]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server:
            try:
                page = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
                page.goto(server.stdout.readline())
                page.wait_for_selector("[data-state=pass]", timeout=300_000)
                times = []
                for count in range(1, edits + 1):
                    page.wait_for_timeout(500)
                    times.append(page.evaluate(EDIT, f"{508 - count / 10} mm"))
            finally:
                server.terminate()
    for name in ("withdrawn", "drawing", "verdict"):
        seconds = [one[name] for one in times]
        print(f"{name:10} median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s")
    if statistics.median(seconds) > GOAL:
        sys.exit(f"The goal is {GOAL} s.")


if __name__ == "__main__":
    main()
