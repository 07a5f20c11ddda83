import base64
import html
import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from small_pit import AWKWARD, SHOWN, awkward_pit, small_pit

import geofem
from geofem._charts import Chart, ContourChart, Series
from geofem._resources import examples
from geofem.output.geometry import down_a_line, loops, sides
from geofem.output.pages import Listing, Section
from geofem.output.plots import png, svg
from geofem.output.text import heading, number
from geofem.report.case_pages import report_page

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
# A page that looks into the report as the browser has laid it out. The report itself may run no script.
INSPECTOR = """<meta charset="utf-8"><iframe src="report.html" width="1200" height="800"></iframe><pre></pre>
<script>onload = () => { const page = frames[0].document, all = (what) => [...page.querySelectorAll(what)];
document.querySelector("pre").textContent = JSON.stringify({
  title: page.querySelector("h1").textContent, sections: all("h2").map((h) => h.textContent),
  images: all("img").map((image) => image.naturalWidth), injected: all("h1 b, td b, script").length,
  links: all("nav a").map((link) => !!page.querySelector(link.getAttribute("href"))),
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth }); };</script>"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    geofem.run(awkward_pit(), folder)
    return folder


def everything(items):
    for item in items:
        yield item
        if isinstance(item, Section):
            yield from everything(item.items)


def titled(page):
    return {
        item.title: item
        for item in everything(page.items)
        if hasattr(item, "title") and not isinstance(item, str)
    }


def texts(picture):
    return [node.text for node in ElementTree.fromstring(picture).findall(".//{*}text")]


@pytest.mark.skipif(BROWSER is None, reason="needs Chromium or Chrome")
def test_the_report_shows_and_prints_in_a_browser_with_no_network(folder, tmp_path):
    def browse(*arguments):
        options = ["--headless", "--no-sandbox", "--disable-gpu", "--allow-file-access-from-files"]
        options += [
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--no-proxy-server",
            f"--user-data-dir={tmp_path / 'profile'}",
        ]
        return subprocess.run(
            [BROWSER, *options, *arguments], capture_output=True, timeout=180
        ).stdout.decode()

    shutil.copy(folder / "report.html", tmp_path)
    (tmp_path / "inspector.html").write_text(INSPECTOR)
    dump = browse("--dump-dom", (tmp_path / "inspector.html").as_uri())
    seen = json.loads(html.unescape(re.search("<pre>(.+?)</pre>", dump)[1]))
    assert seen["title"] == SHOWN and not seen["injected"] and not seen["overflow"]
    assert {"Headline results", "Ground", "Stages", "Structures", "Fields", "Inputs"} <= set(seen["sections"])
    assert len(seen["images"]) > 15 and min(seen["images"]) > 100 and all(seen["links"])
    browse(f"--print-to-pdf={tmp_path / 'report.pdf'}", (tmp_path / "report.html").as_uri())
    assert 3 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) <= 10


def test_the_report_is_one_file_in_which_names_stay_text(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert all(link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)', page))
    assert "<b>&" not in page and "\x1b" not in page
    pictures = [base64.b64decode(data) for data in re.findall('base64,([^"]+)', page)]
    assert sum(SHOWN in texts(picture) for picture in pictures) >= 5


def test_the_report_draws_the_numbers_of_the_tables():
    case = small_pit()
    results = geofem.run(case)
    found = titled(report_page(case, results))
    floor, wall = results["probes"].where(probe="floor"), results["walls"].where(stage="Dig")
    assert found["Settlement against time"].series[0].y.tolist() == (1000 * floor["settlement_m"]).tolist()
    moment = found["wall: bending moment at the end of each stage"].series[1]
    assert (moment.label, moment.x.tolist()) == ("Dig", wall["moment_kNm_per_m"].tolist())
    isochrone = found["Isochrones at x = 0 m"].series[-1]
    assert (isochrone.y[0], isochrone.x[0]) == pytest.approx((2.0, -2 * 9.81), abs=1e-5)
    contours = found["Settlement (heave is negative)"]
    at_floor = (contours.points == [0, 2]).all(axis=1)
    assert contours.values[at_floor] == pytest.approx(1000 * floor["settlement_m"][-1])
    layer = next(item.table for item in found["[[layer]]"].items if isinstance(item, Listing))
    assert layer["E\nkPa"].tolist() == [5000.0]
    assert [item.table["z.tau\nday"].tolist() for item in found["[[layer]]"].items][-1] == [10.0]


def test_a_column_is_reported_beside_its_closed_form():
    keys = small_pit().to_dict()
    case = geofem.Case(
        **{key: keys[key] for key in ("format", "water")},
        analysis="column",
        layer=[{"name": "Clay", "thickness": 4, "unit_weight": 16, "mv": 1e-3, "cv": "2 m2/year"}],
        load=[{"name": "fill", "pressure": 30}],
        stage=[
            {"name": "Fill", "activate": "fill", "response": "undrained"},
            {"name": "Wait", "duration": "9 year"},
        ],
    )
    charts = [
        item
        for item in titled(report_page(case, geofem.run(case)))["Closed forms"].items
        if isinstance(item, Chart)
    ]
    assert any("Terzaghi" in series.label for chart in charts for series in chart.series)


def test_a_failed_run_says_so_first():
    case = small_pit()
    results = geofem.run(case)
    results.complete, results.failure = False, 'stage "Wait" failed: it collapsed'
    assert report_page(case, results).items[0].text.startswith('INCOMPLETE: stage "Wait" failed')


@pytest.mark.parametrize("kind", ["loaded-area", "friction-piles", "pile", "pier", "checks"])
def test_every_kind_of_analysis_has_a_report(kind):
    case = geofem.load_case(examples()[kind]).replace(analysis=kind)
    results = geofem.run(case)
    found = titled(report_page(case, results))
    # The report of the checks is their calculation sheet.
    sections = ["Summary", "Factors"] if kind == "checks" else ["Headline results", "Tables"]
    assert all(found[title].items for title in [*sections, "Inputs"])
    assert all(found[chart.title] for chart in results.charts)


@pytest.mark.parametrize(
    "series",
    [
        [],
        [Series("zeros", [0.0, 0.0], [0.0, 0.0])],
        [Series("gaps", [1, 2], np.ma.masked_all(2)), Series("none", [], [])],
        [Series("a", ["x", AWKWARD], [1, 2], "bars"), Series("b", ["x", AWKWARD], [2, 1], "bars")],
    ],
)
def test_charts_with_little_to_draw_still_draw(series):
    chart = Chart("name", AWKWARD, AWKWARD, "y", series, log_y=True, note=AWKWARD)
    assert SHOWN in texts(svg(chart))


def test_a_level_field_has_contours():
    assert png(ContourChart("a", "$", "x", "y", "v", [0, 1], [0, 1], np.ones((2, 2)))).startswith(b"\x89PNG")


def test_outlines_keep_their_holes_and_lines_interpolate():
    points = np.array([[x, y] for y in range(4) for x in range(4)], dtype=float)
    cells = np.array([[k, k + 1, k + 5, k + 4] for k in (0, 1, 2, 4, 6, 8, 9, 10)])
    assert sorted(len(ring) - 1 for ring in loops(cells)) == [4, 12]
    depths, values = down_a_line(points, sides(cells), 0.25, points @ [4.0, 1.0])
    assert values == pytest.approx(1 + depths) and set(depths.round(9)) == {0, 1, 2, 3}


def test_numbers_and_headings_read_plainly():
    assert [number(x) for x in (-0.0, 0.012345, 123456.7, 2.5e-9, 3e12)] == [
        "0",
        "0.01235",
        "123457",
        "2.5e-9",
        "3e12",
    ]
    names = ("moment_kNm_per_m", "ux_m", "area_m2", "factor_of_safety")
    assert [*map(heading, names)] == ["Moment (kNm/m)", "ux (m)", "Area (m²)", "Factor of safety"]
