"""What every table of a case is built from: the frozen model and the quantity types."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import CoreSchema, PydanticCustomError, core_schema

from pipebed.case.base.forms import file_keys, names_a_file, tidiers
from pipebed.case.base.problems import case_error
from pipebed.limits import most_entries
from pipebed.record.errors import CaseError, InputProblem
from pipebed.record.values import Measure
from pipebed.units.measures import UnitSystem
from pipebed.units.parse import parse_quantity, quantity_text

_NO_QUANTITY = (type(None), bool, list, tuple, dict, BaseModel)


class Typed(float):
    """An SI number that remembers how it was typed."""

    text: str
    measure: Measure

    def __new__(cls, value: float, text: str, measure: Measure) -> "Typed":
        self = super().__new__(cls, value)
        self.text, self.measure = text, measure
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Typed, (float(self), self.text, self.measure)


@dataclass(frozen=True)
class Quantity:
    """Marks a field as a quantity with a unit, held as an SI float."""

    measure: Measure
    sign: Literal["any", "positive", "not negative"] = "any"

    def read(self, given: object) -> Typed:
        if not isinstance(given, str) and isinstance(given, _NO_QUANTITY):
            raise PydanticCustomError("quantity_type", "This is not a quantity")
        text = given.text if isinstance(given, Typed) else quantity_text(given, self.measure)
        value = parse_quantity(text, self.measure)
        if self.sign == "positive" and value <= 0:
            least = "above absolute zero" if self.measure == "temperature" else "more than zero"
            raise ValueError(f'"{text}" is out of range. It must be {least}.')
        if self.sign == "not negative" and value < 0:
            raise ValueError(f'"{text}" is out of range. It cannot be negative.')
        return Typed(value, text, self.measure)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            self.read,
            json_schema_input_schema=core_schema.str_schema(),
            serialization=core_schema.plain_serializer_function_ser_schema(lambda typed: typed.text),
        )


class Model(BaseModel):
    """A table of a case. Defaults are written as a user would type them: `q("1.5 m")`."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        validate_default=True,
        populate_by_name=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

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

    @model_validator(mode="wrap")
    @classmethod
    def _as_people_write_it(cls, given: Any, validate: Any) -> Self:
        if not isinstance(given, dict):
            return validate(given)  # the table around this one knows what else may stand here
        if not (named := [key for key in file_keys(cls) if names_a_file(given.get(key))]):
            return cls._checked(given, validate)
        from pipebed.case.base.tables import Files

        files = Files(cls, given, named)
        try:
            model = cls._checked(files.given, validate)
        except CaseError as error:
            raise CaseError(*files.located(error.problems)) from None
        if files.problems:
            raise CaseError(*files.problems)
        files.mark(model)
        return model

    @classmethod
    def _checked(cls, given: dict[str, Any], validate: Any) -> Self:
        for key, value in given.items():
            if isinstance(value, list | tuple) and len(value) > most_entries(key):
                cause = f"There are {len(value):,} entries, and the limit is {most_entries(key):,}."
                raise CaseError(InputProblem(key, cause, "Use fewer, or split the case."))
        tidy = tidiers(cls)
        try:
            return validate({key: tidy[key](value) if key in tidy else value for key, value in given.items()})
        except ValidationError as error:
            raise case_error(error, cls) from None


class Row(Model):
    """A point or a reading: one of what may be very many, and so listed in brief."""

    is_row: ClassVar[bool] = True


def q(text: str) -> Any:
    """The default of a quantity field."""
    return text


class BaseCase(Model):
    """What every kind of case has."""

    kind: str
    """Which study to run."""
    format: Literal[1] = 1
    """Version of the case file format."""
    title: str = ""
    """Shown at the head of every output."""
    units: UnitSystem = "SI"
    """Units of the summary, plots, CSV and report. results.json is always SI."""


Length = Annotated[float, Quantity("length")]
Distance = Annotated[float, Quantity("length", "not negative")]
Span = Annotated[float, Quantity("length", "positive")]
Movement = Annotated[float, Quantity("small_length")]
Thickness = Annotated[float, Quantity("small_length", "not negative")]
Size = Annotated[float, Quantity("small_length", "positive")]
Angle = Annotated[float, Quantity("angle")]
Ratio = Annotated[float, Quantity("ratio", "not negative")]
Force = Annotated[float, Quantity("force")]
LineLoad = Annotated[float, Quantity("line_load")]
Resistance = Annotated[float, Quantity("line_load", "not negative")]
Moment = Annotated[float, Quantity("moment")]
Stress = Annotated[float, Quantity("stress", "positive")]
Pressure = Annotated[float, Quantity("pressure")]
SoilPressure = Annotated[float, Quantity("soil_pressure", "not negative")]
SoilModulus = Annotated[float, Quantity("soil_modulus", "positive")]
SubgradeModulus = Annotated[float, Quantity("subgrade_modulus", "positive")]
UnitWeight = Annotated[float, Quantity("unit_weight", "positive")]
Density = Annotated[float, Quantity("density", "not negative")]
Temperature = Annotated[float, Quantity("temperature", "positive")]
TemperatureChange = Annotated[float, Quantity("temperature_change")]
Factor = Annotated[float, Field(gt=0)]


class Stretch(Model):
    """A part of the route. In Python, `from` is spelt `start`, and `to` may be spelt `end`."""

    start: Length | None = Field(None, alias="from")
    """From the start of the route unless given."""
    end: Length | None = Field(None, alias="to")
    """To the end of the route unless given."""

    @model_validator(mode="after")
    def _forwards(self) -> Self:
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise ValueError("`to` must lie beyond `from`. Swap them, or check their units.")
        return self
