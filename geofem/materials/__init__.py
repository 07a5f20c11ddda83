"""Private: stress from strain and time, on arrays of points."""
