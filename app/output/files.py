"""The files beside results.json: sheets, plots, meshes, the picture and the report."""

from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from pipebed.output import meshes, sheets
from pipebed.output.folder import WRITING, slug
from pipebed.output.gallery import Gallery
from pipebed.output.picture import pipe_picture
from pipebed.output.raster import encoded, painted
from pipebed.output.report import report
from pipebed.output.sketch import Figure
from pipebed.record.progress import Progress
from pipebed.results import Results

_MOST_WAITING = 6  # a picture holds 7 MB


def write_files(results: Results, folder: Path, colour: str | None, progress: Progress) -> None:
    gallery = Gallery(results, colour)
    stages = gallery.stages
    # zlib lets go of the interpreter, so a second core packs pictures and meshes while the next are drawn.
    with ThreadPoolExecutor(1) as beside:
        waiting: list[Future] = []

        def keep(stem: str, figure: Figure) -> None:
            image = painted(figure)
            waiting.append(beside.submit(lambda: (folder / f"{stem}.png").write_bytes(encoded(image))))
            while len(waiting) > _MOST_WAITING:
                waiting.pop(0).result()

        for index, stem in enumerate(_stems("chart", (chart.name for chart in results.charts))):
            progress(WRITING, 0.2 * index / len(results.charts))
            keep(stem, gallery.chart(index))
        digits = len(str(len(stages)))
        stems = [f"stage_{n:0{digits}}_{slug(stage.name)}".rstrip("_") for n, stage in enumerate(stages, 1)]
        for index, (stem, stage) in enumerate(zip(stems, stages, strict=True)):
            progress(WRITING, 0.2 + 0.3 * index / len(stems))
            keep(stem, gallery.stage(index))
            waiting.append(beside.submit(meshes.write_vtu, stage, folder / f"{stem}.vtu"))

        tables = _stems("table", (table.name for table in results.tables))
        for stem, table in zip(tables, results.tables, strict=True):
            sheets.write_table(table, results.units, folder / f"{stem}.csv")
        if results.checks:
            sheets.write_checks(results, folder / "checks.csv")
        if results.derived:
            sheets.write_values(results, folder / "values.csv")
        picture = None
        if gallery.choice:
            progress(WRITING, 0.5)
            meshes.write_pvd(
                dict(zip((f"{stem}.vtu" for stem in stems), stages, strict=True)), folder / "stages.pvd"
            )
            sheets.write_stations(results, folder / "stations.csv")
            (picture := folder / "pipe.png").write_bytes(pipe_picture(gallery.choice, results.title))
        (folder / "report.html").write_text(report(gallery, picture, tables), "utf-8", "replace")
        for job in waiting:
            job.result()


def _stems(prefix: str, names: Iterable[str]) -> list[str]:
    """File names that differ, even where the names do so only in their signs."""
    stems: list[str] = []
    for name in names:
        stem = f"{prefix}_{slug(name)}".rstrip("_")
        while stem in stems:
            stem += f"_{len(stems) + 1}"
        stems.append(stem)
    return stems
