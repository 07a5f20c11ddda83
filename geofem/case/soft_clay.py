"""Keys for soft clay whose stiffness depends on its stress history, and for vertical drains."""

from pydantic import Field

from geofem.case.quantities import Length, Number, Stress
from geofem.case.section import Section


class StressHistoryKeys(Section):
    void_ratio: Number | None = Field(None, gt=0)
    """Void ratio e0 at rest."""
    Cc: Number | None = Field(None, gt=0)
    """Compression index, in place of E or mv. Needs Cr and void_ratio."""
    Cr: Number | None = Field(None, gt=0)
    """Recompression index."""
    preconsolidation: Stress | None = Field(None, gt=0)
    """Vertical preconsolidation pressure."""
    OCR: Number | None = Field(None, ge=1)
    """Overconsolidation ratio, in place of preconsolidation. Default 1."""


class Drains(Section):
    """Vertical drains under a column."""

    spacing: Length = Field(gt=0)
    """Distance between drains."""
