"""Keys of a parameter study."""

from geofem.case.section import Section


class SweepCaseKeys(Section):
    """Keys at the top of the file."""
