"""The base classes of the tables of a case."""

from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from pipebed.case.base.forms import file_keys, names_a_file
from pipebed.case.base.plain import PlainTable
from pipebed.case.base.quantities import Length
from pipebed.record.errors import CaseError
from pipebed.units.measures import UnitSystem

if TYPE_CHECKING:
    from pipebed.case.base.file import Read, Request


class CaseTable(PlainTable):
    """A table of a case. Its lists may come from files."""

    @classmethod
    def _validated(cls, given: dict[str, Any], validate: Any) -> Self:
        if not (named := [key for key in file_keys(cls) if names_a_file(given.get(key))]):
            return super()._validated(given, validate)
        from pipebed.case.base.tables import Files

        files = Files(cls, given, named)
        try:
            model = super()._validated(files.given, validate)
        except CaseError as error:
            raise CaseError(*files.located(error.problems)) from None
        if files.problems:
            raise CaseError(*files.problems)
        files.mark(model)
        return model

    @staticmethod
    def read_rows(request: "Request") -> "Read":
        """A list of such tables, from a file."""
        from pipebed.case.base.rows import zones

        return zones(request)


class Row(CaseTable):
    """A point or a reading: one of what may be very many, and so listed in brief."""

    is_row: ClassVar[bool] = True


class TitleBlock(CaseTable):
    """Heads the report. It is no part of the analysis, or of the hash of the inputs."""

    project: str | None = None
    """The project's name or number."""
    document_number: str | int | None = None
    """The number of this calculation. Every printed page carries it."""
    revision: str | int | None = None
    """The revision of this calculation, such as "B" or 2."""
    author: str | None = None
    """Who prepared the calculation."""
    checker: str | None = None
    """Who checks it."""


class BaseCase(CaseTable):
    """What every kind of case has."""

    kind: str
    """Which study to run."""
    format: Literal[1] = 1
    """Version of the case file format."""
    title: str = ""
    """Shown at the head of every output."""
    units: UnitSystem = "SI"
    """Units of the summary, plots, CSV and report. results.json is always SI."""
    title_block: TitleBlock | None = None
    """Project, document number, revision, author and checker."""


class OnLine(CaseTable):
    """What lies on one of the lines of a beam case."""

    line: str | None = None
    """The name of the branch on which this lies. Chainages are then along that branch. The main line unless
    given."""


class Stretch(CaseTable):
    """A part of the route. In Python, `from` is spelt `start`, and `to` may be spelt `end`."""

    start: Length | None = Field(None, alias="from")
    """The chainage at which it starts. The start of the route unless given."""
    end: Length | None = Field(None, alias="to")
    """The chainage at which it ends. The end of the route unless given."""

    @model_validator(mode="after")
    def _forwards(self) -> Self:
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise ValueError("`to` must lie beyond `from`. Swap them, or check their units.")
        return self
