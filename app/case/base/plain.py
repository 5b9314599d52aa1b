"""A frozen table that refuses unknown keys, and words its own problems. It reads no files."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from pipebed.case.base.docstrings import describe_fields
from pipebed.case.base.forms import tidiers
from pipebed.case.base.problems import case_error
from pipebed.limits import most_entries
from pipebed.record.errors import CaseError, InputProblem


class PlainTable(BaseModel):
    """Defaults are written as a user would type them: `q("1.5 m")`."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_default=True,
        populate_by_name=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        describe_fields(cls)

    def __init__(self, /, **given: Any) -> None:
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise case_error(error, type(self)) from None

    # Without this mark pydantic would validate every inner table twice, once through __init__.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @classmethod
    def model_validate(cls, obj: Any, **options: Any) -> Self:
        try:
            return super().model_validate(obj, **options)
        except ValidationError as error:
            raise case_error(error, cls) from None

    @classmethod
    def idle_keys(cls, given: dict[str, Any]) -> set[str]:
        """The keys that what is given rules out. A form does not offer them."""
        return set()

    @model_validator(mode="wrap")
    @classmethod
    def _as_people_write_it(cls, given: Any, validate: Any) -> Self:
        if not isinstance(given, dict):
            return validate(given)  # the table around this one knows what else may stand here
        return cls._validated(given, validate)

    @classmethod
    def _validated(cls, given: dict[str, Any], validate: Any) -> Self:
        for key, value in given.items():
            if isinstance(value, list | tuple) and len(value) > most_entries(key):
                cause = f"There are {len(value):,} entries, and the limit is {most_entries(key):,}."
                raise CaseError(InputProblem(key, cause, "Use fewer, or split the case."))
        tidy = tidiers(cls)
        try:
            return validate({key: tidy[key](value) if key in tidy else value for key, value in given.items()})
        except ValidationError as error:
            raise case_error(error, cls) from None
