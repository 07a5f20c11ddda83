"""Keys that only the design checks read."""

from geofem.case.section import Section


class CheckSoilKeys(Section):
    """Keys of a soil."""


class CheckWallKeys(Section):
    """Keys of a wall."""


class CheckStrutKeys(Section):
    """Keys of a strut."""


class CheckPumpingKeys(Section):
    """Keys of pumping."""


class CheckCaseKeys(Section):
    """Keys at the top of the file."""
