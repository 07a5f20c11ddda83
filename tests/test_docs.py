"""The manual's examples run, its links lead somewhere, and its generated pages are current."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import geofem
from geofem._validation import all_cases
from geofem.report.case_format import reference_page

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text(page))


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch):
    for folder in ("cases", "meshes"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")], ids=lambda page: page.name)
def test_case_examples_run(page, in_a_clone):
    for block in blocks(page, "toml"):
        assert tomllib.loads(block)
        if block.startswith("format = 1"):
            Path("example.toml").write_text(block, encoding="utf-8")
            results = geofem.run(geofem.load_case("example.toml"))
            assert results.complete and results.summary


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python_examples_run(page, in_a_clone):
    names = {}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)


def test_the_tutorial_can_be_followed(cli):
    """On a coarse mesh, and with no report and no window, which have their own tests."""
    new, *others = [shlex.split(line)[1:] for line in "".join(blocks("tutorial.md", "sh")).splitlines()]
    assert cli(*new).returncode == 0
    file = Path("excavation.toml")
    file.write_text(file.read_text() + "\n[mesh]\nrefine = 0.25\n")
    for arguments in others[:-1]:
        assert cli(*arguments, *["--no-report"] * (arguments[0] == "run")).returncode == 0
    one_strut = geofem.read_results("excavation-results").summary

    strut, stages = blocks("tutorial.md", "toml")
    last_dig = '[[stage]]\nname = "Dig to 6 m"'
    file.write_text(file.read_text().replace(last_dig, f"{strut}\n{stages}\n{last_dig}"))
    two_struts = geofem.run(geofem.load_case(file)).summary
    assert two_struts["max_moment_kNm_per_m"] < one_strut["max_moment_kNm_per_m"]


def test_links_lead_to_files():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", text(page))]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_every_public_name_is_in_the_api_page():
    assert [name for name in geofem.__all__ if f"`{name}`" not in text("python-api.md")] == []


def test_the_case_reference_is_current():
    current = text("case-file.md") == reference_page()
    assert current, "Run: geofem schema --markdown > docs/case-file.md"


def test_the_validation_page_lists_every_case():
    listed = set(re.findall(r"(?m)^\| `([^`]+)` \|", text("validation.md")))
    current = listed == {case.name for case in all_cases()}
    assert current, "Run: geofem validate && cp validation-results/validation.md docs/"
