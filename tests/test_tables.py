import datetime
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from geofem import CaseError
from geofem.case.files import InputFile
from geofem.case.tables import Column, read_table

COLUMNS = [
    Column("time", "s", ("tiempo",)),
    Column("settlement", "m", ("deformación",), needs_unit=True),
    Column("probe", None, required=False, blanks=True),
]
CLEAN = "time (min),settlement (mm),probe\n0.5,1.25,Peñón\n1440,2.125,Peñón\n"
EXPECTED = {"time": [30.0, 86400.0], "settlement": [0.00125, 0.002125], "probe": ["Peñón", "Peñón"]}
ROWS = [["time (min)", "settlement (mm)", "probe"], [0.5, 1.25, "Peñón"], [1440, 2.125, "Peñón"]]


def read(content, columns=COLUMNS):
    return read_table(InputFile("t.csv", content.encode() if isinstance(content, str) else content), columns)


def workbook(*sheets, prepare=lambda book: None):
    book = Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    prepare(book)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def repacked(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return stream.getvalue()


def with_header(header):
    return header + CLEAN[CLEAN.index("\n") :]


SAME = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted commas": 'time (min),settlement (mm),probe\n"0,5","1,25",Peñón\n1440,"2,125",Peñón',
    "thousands": CLEAN.replace("1440", '"1,440"'),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Test 4, clay; lab A\nTime,10:30\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "empty first column": "," + CLEAN.replace("\n", ",\n,"),
    "comments": CLEAN.replace("\n", "\n# a remark, or two\n"),
    "upper case": with_header("TIME (MIN),SETTLEMENT (MM),PROBE"),
    "spanish": with_header("Tiempo [minutos],Deformacion en mm,Probe"),
    "underscores": with_header("time_min,settlement_mm,probe"),
    "units row": with_header("time,settlement,probe\n(min),(mm),"),
    "units twice": with_header("time (min),settlement (mm),probe\nmin,-,-"),
    "a rule": with_header("time (min),settlement (mm),probe\n---,---,---"),
    "split accents": CLEAN.replace("ó", "o\u0301"),
    "xlsx formatted far down": workbook(
        ROWS, prepare=lambda book: setattr(book.active["A90000"], "number_format", "0.0")
    ),
    "units in cells": "time,settlement,probe\n0:00:30,1.25 mm,Peñón\n1 day,0.2125 cm,Peñón",
    "other columns": "note,probe,settlement (mm),time (min)\nx,Peñón,1.25,0.5\n,Peñón,2.125,1440",
    "xlsx": workbook(ROWS),
    "xlsx with a cover": workbook([["Report"]], [["Title"], [], *([None, *row] for row in ROWS)]),
    "xlsx of text": workbook([[str(cell).replace(".", ",") for cell in row] for row in ROWS]),
    "xlsx of clock times": workbook(
        [ROWS[0], [datetime.time(0, 0, 30), *ROWS[1][1:]], [datetime.timedelta(days=1), *ROWS[2][1:]]]
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_every_way_of_saving_gives_the_clean_result(name):
    assert read(SAME[name]).cells == {key: pytest.approx(cells) for key, cells in EXPECTED.items()}


REFUSED = {
    'row 2, column "time": "1,440" is ambiguous': 'time (min),settlement (mm)\n"1,440",0.5',
    '"1.440" is ambiguous': "time (min);settlement (mm)\n1.440;0,5",
    "row 2: it has 3 cells, and the header has 2": "time (min),settlement (mm)\n1,0,5",
    'column "settlement": the unit is missing': with_header("time (min),settlement,probe"),
    '"kPa" is not a unit for this quantity': with_header("time (min),settlement (kPa),probe"),
    '"prob" is not a known column. Did you mean "probe"': with_header("time (min),settlement (mm),prob"),
    'both give "time"': with_header("time (min),settlement (mm),tiempo (s)"),
    'no column "settlement"': "time (min),heave (mm)\n1,2",
    'row 3, column "settlement": there is no value': CLEAN.replace("2.125", ""),
    'row 3, column "time": "12/03/2024" is not a number. Give the time since': CLEAN.replace(
        "1440", "12/03/2024"
    ),
    '"1:30" is not a number': CLEAN.replace("1440", "1:30"),
    "not a usable number": CLEAN.replace("1440", "1e400"),
    "row 2 has a quotation mark left open": CLEAN.replace(",Peñón", ',"Peñón', 1),
    'row 2, column "time": "s" is not a number': with_header("time (min),settlement (mm),probe\ns,mm,"),
    "no header": "1,2\n3,4",
    "no rows below": "time (min),settlement (mm)",
    "empty": "\n\n",
    "not text": bytes(range(256)),
    "old .xls": b"\xd0\xcf\x11\xe0 and so on",
    "damaged": workbook(ROWS)[:-200],
    "each hold such a table": workbook(ROWS, ROWS),
    "cell B2 has a formula with no value": workbook([ROWS[0], [1, "=A2*2"]]),
    "over 50000 rows": CLEAN + "1,2\n" * 50_000,
    "over the limit of 5 MB": CLEAN + " " * 5_000_000,
    "unpacks to over 10 MB": repacked(workbook(ROWS), lambda xml: xml + b" " * 11_000_000),
    "XML entities": repacked(workbook(ROWS), lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_doubtful_or_too_large_is_refused_by_name(message):
    with pytest.raises(CaseError, match=f"^t.csv: .*{message}"):
        read(REFUSED[message])


def test_a_cell_shown_as_a_percentage_is_not_scaled_twice():
    def as_percentage(book):
        book.active["A2"].number_format = "0%"

    content = workbook([["porosity (%)"], [0.35], [40]], prepare=as_percentage)
    assert read(content, [Column("porosity", "")])["porosity"] == pytest.approx([0.35, 0.4])


@settings(max_examples=200)
@given(st.sampled_from(list(SAME)), st.integers(0, 9999), st.integers(0, 3), st.binary(max_size=3))
def test_a_damaged_file_gives_a_table_or_a_refusal(name, place, cut, inserted):
    content = SAME[name].encode() if isinstance(SAME[name], str) else SAME[name]
    place %= len(content)
    try:
        table = read(content[:place] + inserted + content[place + cut :])
    except CaseError as error:
        assert str(error).startswith("t.csv: ")
    else:
        assert len(table["time"]) == len(table["settlement"]) > 0


@pytest.mark.parametrize(
    "name", ["Глина".encode("cp1251"), "软粘土".encode("gbk"), "Peñón".encode() + b"\xe9"], ids=repr
)
def test_text_in_another_code_page_is_refused_and_not_garbled(name):
    with pytest.raises(CaseError, match=r"line 2 .* Save it as UTF-8"):
        read(b"time (min),settlement (mm),probe\n1,2," + name)
