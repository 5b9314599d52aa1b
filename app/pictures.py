"""The report's own drawing and plots, for a page or a notebook of one's own."""

from pipebed.api.analyse import site_of
from pipebed.case.base.fields import BaseCase
from pipebed.output.drawing import job_drawing, site_drawing
from pipebed.output.sketch import svg
from pipebed.results import Results


def drawing(job: BaseCase | Results) -> str | None:
    """The plan and long section as SVG: of a case, without solving it; or of results, with the governing
    place marked. None for a kind of case that has no route. Raises CaseError as `analyse` would."""
    if isinstance(job, Results):
        figure = job_drawing(job)
    else:
        site = site_of(job)
        figure = site_drawing(site, job.units) if site else None
    return svg(figure) if figure else None


def plots(results: Results, earlier: Results | None = None) -> str:
    """The report's 3-D pipe and plots as a whole page, fit for an iframe. An `earlier` run is grey."""
    from pipebed.output.report import figures_page

    return figures_page(results, earlier)
