"""The files beside results.json: sheets, plots, meshes, the picture and the report."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from pipebed.output import meshes, sheets
from pipebed.output.choice import choose
from pipebed.output.folder import WRITING, slug
from pipebed.output.picture import developing
from pipebed.output.scene import shown_whole
from pipebed.output.stations import drawable
from pipebed.record.progress import Progress
from pipebed.results import Results


def write_files(results: Results, folder: Path, colour: str | None, progress: Progress) -> list[str]:
    """Returns notes for the user."""
    units, stages = results.units, drawable(results)
    notes: list[str] = []
    with ExitStack() as stack:
        choice = choose(results, colour=colour) if stages else None
        if choice:  # first, so that the child renders while we plot
            finish = stack.enter_context(developing(choice, results.title))

        from pipebed.output import plots, report

        tables = _stems("table", (table.name for table in results.tables))
        for stem, table in zip(tables, results.tables, strict=True):
            sheets.write_table(table, units, folder / f"{stem}.csv")
        if results.checks:
            sheets.write_checks(results, folder / "checks.csv")
        if results.derived:
            sheets.write_values(results, folder / "values.csv")

        def keep(stem: str, picture: bytes) -> Path:
            (path := folder / f"{stem}.png").write_bytes(picture)
            return path

        stems = _stems("chart", (chart.name for chart in results.charts))
        charts = []
        for index, (stem, chart) in enumerate(zip(stems, results.charts, strict=True)):
            progress(WRITING, 0.2 * index / len(stems))
            charts.append(keep(stem, plots.chart_picture(chart, units)))

        digits = len(str(len(stages)))
        stems = [f"stage_{n:0{digits}}_{slug(stage.name)}".rstrip("_") for n, stage in enumerate(stages, 1)]
        profiles, picture = [], None
        for index, (stem, stage) in enumerate(zip(stems, stages, strict=True)):
            progress(WRITING, 0.2 + 0.3 * index / len(stems))
            profiles.append(keep(stem, plots.stage_picture(stage, units, zoom=not shown_whole(results))))
            meshes.write_vtu(stage, folder / f"{stem}.vtu")
        if stages:
            progress(WRITING, 0.5)
            meshes.write_pvd(
                dict(zip((f"{stem}.vtu" for stem in stems), stages, strict=True)), folder / "stages.pvd"
            )
            sheets.write_stations(results, folder / "stations.csv")
            pixels, notes = finish()
            picture = keep("pipe", pixels)
    page = report.report(results, report.Pictures(picture, profiles, charts), tables, choice)
    (folder / "report.html").write_text(page, "utf-8", "replace")
    return notes


def _stems(prefix: str, names: Iterable[str]) -> list[str]:
    """File names that differ, even where the names do so only in their signs."""
    stems: list[str] = []
    for name in names:
        stem = f"{prefix}_{slug(name)}".rstrip("_")
        while stem in stems:
            stem += f"_{len(stems) + 1}"
        stems.append(stem)
    return stems
