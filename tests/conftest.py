import signal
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


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """As `command`, but in this process, which saves the seconds that loading the libraries takes."""
    from geofem.cli import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["geofem", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return subprocess.CompletedProcess(sys.argv, stop.value.code or 0, *capsys.readouterr())

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    handler = signal.getsignal(signal.SIGTERM)
    yield run
    signal.signal(signal.SIGTERM, handler)
