"""The pit in sand over clay, and ways to vary it and to read its checks."""

import geofem
from geofem._resources import bundled

FILE = bundled("cases") / "sand-over-clay-checks.toml"
MEXICO_CITY = bundled("cases") / "mexico-city-excavation.toml"
LAST = "Dig to 9 m"


def keys(file=FILE):
    return geofem.load_case(file).to_dict() | {"analysis": "checks"}


class Checked:
    def __init__(self, case_keys):
        self.results = geofem.run(geofem.Case(**case_keys))

    def row(self, check, **where):
        """The last row that matches."""
        rows = self.results["checks"].where(check=check, **where)
        return {name: rows[name].tolist()[-1] for name in rows.columns}

    def step(self, check, symbol, **where):
        return self.results["check_steps"].where(check=check, symbol=symbol, **where)["value"][-1]
