"""The files beside results.json: sheets, plots, meshes, the picture and the report."""

from collections.abc import Iterable
from pathlib import Path

from pipebed.cores import beside
from pipebed.output import meshes, sheets
from pipebed.output.folder import WRITING, slug
from pipebed.output.gallery import Gallery
from pipebed.output.picture import pipe_picture
from pipebed.output.raster import png
from pipebed.output.report import report
from pipebed.record.progress import Progress
from pipebed.results import Results, StageResult


def write_files(results: Results, folder: Path, colour: str | None, progress: Progress) -> None:
    gallery = Gallery(results, colour)
    digits = len(str(len(gallery.stages)))
    stages = {
        f"stage_{n:0{digits}}_{slug(stage.name)}".rstrip("_"): stage
        for n, stage in enumerate(gallery.stages, 1)
    }
    charts = _stems("chart", (chart.name for chart in results.charts))
    tables = _stems("table", (table.name for table in results.tables))

    def write_plots() -> None:
        for stems, figure in ((charts, gallery.chart), (stages, gallery.stage)):
            for index, stem in enumerate(stems):
                (folder / f"{stem}.png").write_bytes(png(figure(index)))
        for index, (stem, stage) in enumerate(stages.items()):
            for branch_stem, name in zip(
                _stems(f"{stem}_branch", stage.branches), stage.branches, strict=True
            ):
                (folder / f"{branch_stem}.png").write_bytes(png(gallery.branch(index, name)))

    with beside(lambda: _write_numbers(results, folder, tables, stages)):
        for count, index in enumerate(gallery.chosen):  # before the fork, as the page needs them too
            progress(WRITING, 0.3 * count / len(gallery.chosen))
            gallery.stage(index)
        with beside(write_plots):
            picture = None
            if gallery.choice:
                (picture := folder / "pipe.png").write_bytes(pipe_picture(gallery.choice, results.title))
            progress(WRITING, 0.4)
            (folder / "report.html").write_text(report(gallery, picture, tables), "utf-8", "replace")
            progress(WRITING, 0.6)


def _write_numbers(results: Results, folder: Path, tables: list[str], stages: dict[str, StageResult]) -> None:
    for stem, table in zip(tables, results.tables, strict=True):
        sheets.write_table(table, results.units, folder / f"{stem}.csv")
    if results.checks:
        sheets.write_checks(results, folder / "checks.csv")
    if results.derived:
        sheets.write_values(results, folder / "values.csv")
    if stages:
        sheets.write_stations(results, folder / "stations.csv")
        for stem, stage in stages.items():
            meshes.write_vtu(stage, folder / f"{stem}.vtu")
        meshes.write_pvd({f"{stem}.vtu": stage for stem, stage in stages.items()}, folder / "stages.pvd")


def _stems(prefix: str, names: Iterable[str]) -> list[str]:
    """File names that differ, even where the names do so only in their signs."""
    stems: list[str] = []
    for name in names:
        stem = f"{prefix}_{slug(name)}".rstrip("_")
        while stem in stems:
            stem += f"_{len(stems) + 1}"
        stems.append(stem)
    return stems
