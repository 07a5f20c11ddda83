import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def command(tmp_path):
    """Run `geofem ARGUMENTS` as a user would, in an empty folder."""

    def run(*arguments):
        line = [sys.executable, "-m", "geofem", *map(str, arguments)]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, encoding="utf-8")

    return run
