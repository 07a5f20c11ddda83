"""A case with one thing changed gives a result or a clean refusal, never a traceback."""

import copy
import tomllib
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import geofem
from geofem import Case, CaseError
from geofem.case.files import case_path

CASES = Path(__file__).parents[1] / "cases"
EXAMPLES = sorted(path.name for path in CASES.glob("*.toml"))
REMOVED = object()
STRANGE = [
    REMOVED,
    0,
    -1,
    1e-12,
    1e15,
    float("nan"),
    True,
    "",
    "x",
    "1 kPa",
    "1e-9 s",
    "1e6 year",
    [],
    [0],
    {},
]


def places(value, path=()):
    """The path of every value in nested lists and tables; of a long list, only its ends."""
    if isinstance(value, list):
        inner = [(index, value[index]) for index in sorted({0, len(value) - 1}) if value]
    else:
        inner = value.items() if isinstance(value, dict) else ()
    for step, item in inner:
        yield (*path, step)
        yield from places(item, (*path, step))


def mutated(keys, place, change):
    """`change` is a new value, REMOVED, or a tuple that holds a factor."""
    keys = holder = copy.deepcopy(keys)
    for step in place[:-1]:
        holder = holder[step]
    old = holder[place[-1]]
    if change is REMOVED:
        del holder[place[-1]]
    elif not isinstance(change, tuple):
        holder[place[-1]] = change
    elif isinstance(old, int | float):
        holder[place[-1]] = old * change[0]
    elif isinstance(old, list):
        holder[place[-1]] = old[::-1] if change[0] < 1 else [*old, *old[-1:]]
    return keys


CHANGES = [*STRANGE, (-1,), (0.01,), (0.5,), (3,), (100,)]


def mutations(keys):
    return st.builds(mutated, st.just(keys), st.sampled_from(list(places(keys))), st.sampled_from(CHANGES))


@cache
def example(name):
    return tomllib.loads((CASES / name).read_text(encoding="utf-8"))


def read(keys, name):
    """The case, or None if it is refused with the file's name."""
    token = case_path.set(CASES / name)
    try:
        return Case(**keys)
    except CaseError as error:
        assert error.faults and name in str(error)
        return None
    finally:
        case_path.reset(token)


@pytest.mark.parametrize("name", EXAMPLES)
@settings(max_examples=15)
@given(data=st.data())
def test_a_mutated_example_is_read_or_refused(name, data):
    case = read(data.draw(mutations(example(name))), name)
    if case is not None:
        assert Case(**case.to_dict()).to_dict() == case.to_dict()


@settings(max_examples=100)
@given(st.integers(0, 99999), st.integers(0, 4), st.text("[]{}=\"'#,.\\\n -0aé", max_size=3))
def test_mistyped_text_is_read_or_refused(tmp_path_factory, place, cut, typed):
    text = (CASES / "tank.toml").read_text(encoding="utf-8")
    place %= len(text)
    path = tmp_path_factory.getbasetemp() / "mistyped.toml"
    path.write_text(text[:place] + typed + text[place + cut :], encoding="utf-8")
    try:
        assert geofem.load_case(path).format == 1
    except CaseError as error:
        assert str(error).startswith(str(path))
