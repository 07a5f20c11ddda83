"""Keys of loaded-area analyses."""

from geofem.case.section import Section


class AreaSoilKeys(Section):
    """Keys of a soil."""


class AreaCaseKeys(Section):
    """Keys at the top of the file."""
