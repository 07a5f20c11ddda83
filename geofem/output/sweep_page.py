"""The report of a parameter study."""

from geofem._results import Results
from geofem.output.pages import Item, Listing, Note, Page, Section

_RANKING = (
    "The variance share is the part of a result's variance that an input explains by itself. The rank "
    "correlation is positive where the result rises with the input."
)


def sweep_page(results: Results) -> Page:
    def charts(*kinds: str) -> list[Item]:
        return [chart for chart in results.charts if chart.name.split()[0] in kinds]

    def table(name: str, caption: str = "") -> list[Item]:
        return [Listing(results[name], caption, folded=bool(caption))] if name in results.tables else []

    ranking = table("ranking", "Ranking of the inputs")
    items: list[Item] = [
        *([Note(results.failure, "bad")] if results.failure else []),
        *(headline for headline in results.headlines.values() if headline.value),
        *(Note(warning, "warning") for warning in results.warnings),
        Section("Spread of the results", table("percentiles")),
        Section("Against time", [*charts("band"), *table("bands", "Percentiles at each output time")]),
        Section(
            "Which inputs matter", [_RANKING, *charts("ranking", "scatter"), *ranking] if ranking else []
        ),
        Section("Runs", table("runs", "Inputs and results of each run")),
    ]
    return Page(results.title or "Parameter study", items, "Parameter study")
