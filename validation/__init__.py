"""Validation cases: geofem against publications, closed forms and independent codes."""
