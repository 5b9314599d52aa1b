"""The types of the fields that are quantities."""

from dataclasses import dataclass
from math import radians
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, Field
from pydantic_core import CoreSchema, PydanticCustomError, core_schema

from pipebed.record.values import Measure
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


def q(text: str) -> Any:
    """The default of a quantity field."""
    return text


def _soil_angle(angle: float) -> float:
    if angle > radians(55):
        raise ValueError('No soil has a friction angle above 55°. Give it in degrees, such as "32 deg".')
    return angle


def _below_one(ratio: float) -> float:
    if ratio >= 1:
        raise ValueError('The limit must be less than 100 %. Write it with its sign, as in "5 %".')
    return ratio


def _at_most_full(vacuum: float) -> float:
    if vacuum > 110e3:
        raise ValueError('This is more than a full vacuum. Give the fall in pressure, at most "101.3 kPa".')
    return vacuum


Length = Annotated[float, Quantity("length")]
Distance = Annotated[float, Quantity("length", "not negative")]
Span = Annotated[float, Quantity("length", "positive")]
Movement = Annotated[float, Quantity("small_length")]
Thickness = Annotated[float, Quantity("small_length", "not negative")]
Size = Annotated[float, Quantity("small_length", "positive")]
Angle = Annotated[float, Quantity("angle")]
FrictionAngle = Annotated[float, Quantity("angle", "not negative"), AfterValidator(_soil_angle)]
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
Duration = Annotated[float, Quantity("time", "positive")]
UnitFraction = Annotated[float, Quantity("ratio", "positive"), AfterValidator(_below_one)]
Vacuum = Annotated[SoilPressure, AfterValidator(_at_most_full)]
InsidePressure = Annotated[float, Quantity("pressure", "not negative")]
# From the name of a derived value to what takes its place. Each is read when its measure is known.
Overrides = dict[str, float | str]
