"""Closed forms, one module per theory. Only the names listed in docs/python-api.md are public."""
