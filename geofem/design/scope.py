"""The limit of a hand method."""


class OutOfScope(ValueError):
    """The input is sound, but the method does not cover it. The message says why, as a clause."""
