"""Private: the case file's schema, units and reading."""
