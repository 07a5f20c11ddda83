"""Result tables as CSV files."""

import csv
from pathlib import Path

from geofem._results import Table


def write_csv(table: Table, path: Path) -> None:
    """Write one table; a masked cell is left empty."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(table.columns)
        writer.writerows(zip(*(table[name].tolist() for name in table.columns), strict=True))
