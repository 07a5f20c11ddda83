"""Self-contained HTML pages. All text is escaped, and a page loads nothing from elsewhere."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any, Literal

from jinja2 import Environment, PackageLoader, StrictUndefined

from geofem._charts import Drawing, SectionChart
from geofem._results import Headline, Table
from geofem._version import __version__
from geofem.output.text import cell, name_and_unit, number, printable

_VERDICTS = {"pass": "good", "passed": "good", "ok": "good", "fail": "bad", "failed": "bad"}


@dataclass(frozen=True)
class Note:
    """A boxed remark."""

    text: str
    tone: Literal["info", "good", "warning", "bad"] = "info"


@dataclass(frozen=True)
class Code:
    """Text set as typed: a formula, a calculation, or a block to paste."""

    text: str


@dataclass(frozen=True)
class Listing:
    """A table with a caption. A folded one opens on a click. Rows past `most_rows` are left out, and counted.

    Headings come from the column names: `settlement_m` gives "Settlement" over "m". The words pass and fail
    are coloured, and so is a column of booleans named `passed`.
    """

    table: Table
    caption: str = ""
    digits: int = 4
    folded: bool = False
    most_rows: int = 400


@dataclass(frozen=True)
class Picture:
    """A chart that is already drawn, perhaps by another process."""

    title: str
    note: str
    size: str
    svg_base64: str

    @classmethod
    def of(cls, chart: Drawing) -> "Picture":
        from geofem.output.plots import svg

        size = chart.size if isinstance(chart, SectionChart) else "normal"
        return cls(chart.title, chart.note, size, base64.b64encode(svg(chart)).decode())


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it.

    A string is a paragraph, and a dict a list of terms with their values. Neighbouring charts share a grid,
    and so do neighbouring headlines. A folded section opens on a click.
    """

    title: str
    items: Sequence["Item"]
    folded: bool = False


Item = str | dict[str, Any] | Note | Code | Table | Listing | Headline | Drawing | Picture | Section


@dataclass(frozen=True)
class Page:
    """A document. Empty sections are left out, and those at the top level make its list of contents."""

    title: str
    items: Sequence[Item]
    subtitle: str = ""

    def html(self) -> str:
        blocks = list(_blocks(self.items, "s"))
        template = _environment().get_template("page.html")
        return printable(template.render(page=self, blocks=blocks, version=__version__))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("geofem.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, cell=cell)
    return environment


def _kind(item: Item) -> str:
    if isinstance(item, Drawing | Picture):
        return "charts"
    return "listing" if isinstance(item, Table) else type(item).__name__.lower()


def _blocks(items: Sequence[Item], anchor: str) -> Iterator[dict[str, Any]]:
    """What the template shows, each with its `kind`."""
    sections = 0
    for kind, neighbours in groupby(items, _kind):
        group: list[Any] = list(neighbours)
        if kind == "charts":
            yield {"kind": kind, "pictures": [c if isinstance(c, Picture) else Picture.of(c) for c in group]}
        elif kind == "headline":
            yield {"kind": kind, "headlines": group}
        elif kind == "listing":
            yield from (_listing(Listing(item) if isinstance(item, Table) else item) for item in group)
        elif kind == "section":
            for section in group:
                sections += 1
                name = f"{anchor}-{sections}"
                if blocks := list(_blocks(section.items, name)):
                    yield {"kind": kind, "item": section, "anchor": name, "blocks": blocks}
        else:
            yield from ({"kind": kind, "item": item} for item in group if item)


def _listing(listing: Listing) -> dict[str, Any]:
    table = listing.table
    columns = [_cells(table, name, listing) for name in table.columns]
    return {
        "kind": "listing",
        "item": listing,
        "headings": [(*name_and_unit(name), table[name].dtype.kind in "fiu") for name in table.columns],
        "rows": list(zip(*columns, strict=True)),
        "left_out": max(len(table) - listing.most_rows, 0),
    }


def _cells(table: Table, name: str, listing: Listing) -> list[tuple[str, str]]:
    """The text and style of each cell in a column."""
    values = table[name][: listing.most_rows].tolist()
    if table[name].dtype.kind in "fiu":
        return [(cell(value, listing.digits), "number") for value in values]
    if name == "passed":
        values = [{True: "pass", False: "FAIL"}.get(value, value) for value in values]
    return [(cell(value, listing.digits), _VERDICTS.get(str(value).lower(), "")) for value in values]
