"""What a column may and may not contain."""

from geofem.case.section import Section


class ColumnRules(Section):
    """Rules for `analysis = "column"`."""
