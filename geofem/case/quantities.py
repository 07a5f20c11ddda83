"""The types of case-file values. Each is a float in its base unit once it has been read."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, Field, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from geofem.case.units import involves_time, to_base


@dataclass(frozen=True)
class Unit:
    """Marks a float as a quantity whose bare numbers are in `base`; "" is a pure number."""

    base: str

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        def written(value: float) -> float | str:
            return f"{value!r} {self.base}" if involves_time(self.base) else value

        return core_schema.no_info_before_validator_function(
            lambda value: to_base(value, self.base),
            handler(source),
            serialization=core_schema.plain_serializer_function_ser_schema(written),
        )

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        kinds = "string" if involves_time(self.base) else ["number", "string"]
        return {**handler(schema), "type": kinds, "unit": self.base}


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if not pair[0] < pair[1]:
        raise ValueError(f"the range [{pair[0]:g}, {pair[1]:g}] does not rise. Put the smaller value first.")
    return pair


Number = Annotated[float, Unit("")]
Length = Annotated[float, Unit("m")]
Area = Annotated[float, Unit("m2")]
Angle = Annotated[float, Unit("deg")]
Force = Annotated[float, Unit("kN")]
Moment = Annotated[float, Unit("kN*m")]
LineForce = Annotated[float, Unit("kN/m")]
LineMoment = Annotated[float, Unit("kN*m/m")]
BendingStiffness = Annotated[float, Unit("kN*m2/m")]
Stress = Annotated[float, Unit("kPa")]
StressGradient = Annotated[float, Unit("kPa/m")]
UnitWeight = Annotated[float, Unit("kN/m3")]
Compressibility = Annotated[float, Unit("1/kPa")]
Duration = Annotated[float, Unit("s")]
Velocity = Annotated[float, Unit("m/s")]
Diffusivity = Annotated[float, Unit("m2/s")]
Range = Annotated[tuple[Length, Length], AfterValidator(_rising)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
