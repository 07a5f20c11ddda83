"""Keys of pile and pier analyses."""

from geofem.case.section import Section


class PileSoilKeys(Section):
    """Keys of a soil."""


class PileCaseKeys(Section):
    """Keys at the top of the file."""
