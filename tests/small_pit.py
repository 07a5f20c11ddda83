"""A 2-D case that solves in a moment, for tests of what is done with results."""

from pathlib import Path

import geofem

FILE = Path(__file__).parent / "format-1" / "case.toml"
STORED = FILE.parent / "results"
# Markup, a formula, mathematics, a path and a terminal code, all of which must stay plain text.
AWKWARD = '=1+1 <b>&"$a$ [red]../ñ\x1b[2J'
SHOWN = AWKWARD.replace("\x1b", "\ufffd")


def small_pit(**keys):
    return geofem.load_case(FILE).replace(**keys)


def awkward_pit():
    """The small pit, with an awkward title, layer, last stage and probe."""
    keys = small_pit().to_dict()
    for item in (keys["layer"][0], keys["stage"][-1], keys["probe"][0]):
        item["name"] = AWKWARD
    return geofem.Case(**keys | {"title": AWKWARD})
