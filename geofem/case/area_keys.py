"""Keys of loaded-area analyses."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import Field

from geofem._errors import Fault
from geofem.case.quantities import Compressibility, Number
from geofem.case.section import Section

if TYPE_CHECKING:
    from geofem.case.schema import Case


class AreaSoilKeys(Section):
    """Keys of a soil."""

    mv_unloading: Compressibility | None = Field(None, gt=0)
    """Confined secant compressibility for complete unloading, for Zeevaert's heave."""
    rebound_compliance: Compressibility | None = Field(None, gt=0)
    """Zeevaert's M_eo from an unconfined test, in place of mv_unloading. It is confined through nu."""
    expansion_exponent: Number = Field(1.0, ge=1, le=3)
    """Rebound strain grows as the relief to this power: about 1.5 in Mexico City clay."""

    def faults(self, case: "Case") -> Iterator[Fault]:
        yield from self.at_most_one("mv_unloading", "rebound_compliance")


class AreaCaseKeys(Section):
    """Keys at the top of the file."""
