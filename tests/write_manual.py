"""Make the manual's pictures, and the output that its pages show, from real runs.

    python tests/write_manual.py [NAME ...]

A name is that of a page, such as `tutorial` or `upheaval`, or `gallery`, `viewer`, `glossary` or
`workbench`. Without names it makes everything. The pictures of the report and the workbench need Chromium.
"""

import subprocess
import sys
import tomllib
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import axes_sketch
import transcripts
from output.pages import CHROMIUM
from PIL import Image, ImageChops
from playwright.sync_api import sync_playwright

from pipebed.cli import main

IMAGES = transcripts.DOCS / "images"
EXAMPLES = transcripts.DOCS.parent / "examples"
# By page: the picture's name, and the file that the page's commands write.
PICTURES = {
    "tutorial": {
        "tutorial_report": "main_results/report.html",
        "tutorial_plots": "main_results/stage_2_settlement.png",
        "tutorial_ring": "main_results_ring/chart_ring_stress.png",
        "tutorial_capacity": "main_capacity/chart_capacity.png",
    },
    "embankment": {"embankment": "embankment_results/chart_stage_2_ground_1.png"},
    "tunnel": {"tunnel": "tunnel_results/pipe.png"},
    "fault": {"fault": "strike_slip_results/pipe.png"},
    "upheaval": {"upheaval": "limit_results/pipe.png"},
    "free_span": {"free_span": "free_span_results/pipe.png"},
    "station": {"station": "valve_station_results/pipe.png"},
    "as_drilled": {"as_drilled": "hdd_as_drilled_results/chart_as_drilled.png"},
    "site_files": {"site_files": "polder_2_cpt.png"},
    "law_and_code": {"law_and_code": "us_gas_line_results/report.html#whatever the code"},
    "other_programs": {"other_programs": "hot_line_results/pipe.png"},
}
# The gallery shows the 3-D pipe, or the report's first chart, unless another file is named here.
IN_GALLERY = {
    "hdd_steel": "chart_section.png",
    "hdd_crossing": "chart_section.png",
    "hdd_as_drilled": "chart_deviation.png",
}


def keep(source, name, size=(1350, 1350)):
    """Without its white margin, and with a palette, which makes the file a third of the size."""
    image = Image.open(source).convert("RGB")
    left, top, right, bottom = ImageChops.invert(image).getbbox()
    image = image.crop(
        (max(left - 12, 0), max(top - 12, 0), min(right + 12, image.width), min(bottom + 12, image.height))
    )
    image.thumbnail(size, Image.Resampling.LANCZOS)
    target = IMAGES / f"{name}.png"
    target.parent.mkdir(exist_ok=True)
    image.quantize(255, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(target, optimize=True)


@contextmanager
def browser(address, width, height):
    with sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=CHROMIUM, args=["--disable-background-networking"])
        tab = chromium.new_page(viewport={"width": width, "height": height})
        tab.set_default_timeout(300_000)  # the kernels may have to compile
        tab.goto(address)
        yield tab


def report(file, words=""):
    """Its top, or only the table that has these words."""
    with browser(Path(file).resolve().as_uri(), 1000, 1100) as tab:
        (tab.locator("table", has_text=words).first if words else tab).screenshot(path="report.png")
    return "report.png"


def page(path):
    path.write_text(transcripts.played(path.read_text("utf-8")), encoding="utf-8")
    for name, file in PICTURES.get(path.stem, {}).items():
        keep(report(*file.split("#")) if ".html" in file else file, name)


def gallery():
    for case in sorted(EXAMPLES.glob("*.toml")):
        folder = Path(case.stem)
        if "case" in tomllib.loads(case.read_text("utf-8")):
            continue  # a sweep
        main(["run", str(case), "--out", str(folder)])
        files = [folder / IN_GALLERY.get(case.stem, "pipe.png"), *sorted(folder.glob("chart_*.png"))]
        if source := next(filter(Path.exists, files), None):
            keep(source, f"gallery/{case.stem}", (480, 270))


def viewer():
    main(["run", str(EXAMPLES / "settlement.toml"), "--results-only"])
    main(["view", "settlement_results", "--picture", "view.png"])
    keep("view.png", "settlement")


def workbench():
    main(["new", "settlement"])
    command = [sys.executable, "-m", "pipebed", "edit", "settlement.toml", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with browser(server.stdout.readline().strip(), 1500, 660) as tab:
                tab.wait_for_selector("[data-state=pass]")
                tab.get_by_text("Pipe", exact=True).first.click()
                tab.locator('[name="pipe.wall_thickness"]').last.click()
                tab.wait_for_timeout(3000)
                tab.screenshot(path="workbench.png")
        finally:
            server.terminate()
    keep("workbench.png", "workbench", (1500, 660))


def glossary():
    axes_sketch.draw("sketch.png")
    keep("sketch.png", "axes_and_springs")


if __name__ == "__main__":
    jobs = {path.stem: (lambda path=path: page(path)) for path in transcripts.PAGES}
    jobs |= {job.__name__: job for job in (gallery, viewer, workbench, glossary)}
    for name in sys.argv[1:] or jobs:
        with TemporaryDirectory() as folder, chdir(folder):
            jobs[name]()
