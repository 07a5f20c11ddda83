import os
import re
import unicodedata

import pytest

from geofem import Case, CaseError, load_case

TOP = 'format = 1\ntitle = "Peñón"\nanalysis = "column"\n'
LAYERS = """
[[layer]]
name = "Costra"
thickness = 2.5
unit_weight = 15
E = 5000
free_draining = true

[[layer]]
name = "Árcilla"
thickness = 3.5
unit_weight = "1.25 t/m3"
mv = "0.05 cm2/kg"
cv = "3 m2/year"
kelvin = [{ mv = 0.0001, tau = "3 day" }]
z = { beta = 0.8, xi = 0.2 }
"""
REST = """
[water]
table = 1.0

[[load]]
name = "fill"
pressure = 30

[[stage]]
name = "Wait"
duration = "2 year"
activate = ["fill"]
"""
CLEAN = TOP + LAYERS + REST
TABLE = """Sondeo SM-1
Estrato;Desde (m);Hasta (m);Peso volumétrico;E (MPa);mv (cm²/kg);Cv (m²/año);Kelvin mv;Kelvin tau (días);beta;xi;Free draining;Notas
Costra;0;2,5;15;5;;;;;;;Sí;seca
Árcilla;2,5;6;1,25 t/m3;;0,05;3;0,0001;3;0,8;0,2;;
"""  # noqa: E501


@pytest.fixture
def load(tmp_path):
    def loaded(content, layers=None):
        if layers:
            (tmp_path / "layers.csv").write_bytes(layers.encode("cp1252"))
        path = tmp_path / "case.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_case(path)

    return loaded


SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "split accents": unicodedata.normalize("NFD", CLEAN),
    "hard spaces": CLEAN.replace(" = ", "\u00a0=\u00a0"),
    "capitals": re.sub(r"(?m)^\[*\w+|column|beta", lambda found: found[0].upper(), CLEAN),
    "spellings": CLEAN.replace("2 year", "2 años").replace("t/m3", "ton/m³").replace("2.5", '"2,5 m"'),
}


@pytest.mark.parametrize("name", SAME)
def test_every_way_of_saving_gives_the_same_case(load, name):
    assert load(SAME[name]).to_dict() == load(CLEAN).to_dict()


def test_layers_from_a_table_are_the_same_layers(load):
    case = load(TOP + 'layer = "layers.csv"' + REST, TABLE)
    assert case.layer == load(CLEAN).layer
    assert Case(**case.to_dict()).layer == case.layer


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0,8;0,2", "-0,8;0,2", r'layers.csv: row 4: layer\["Árcilla"\].z.beta: .*out of range'),
        ("2,5;6", "3;6", 'layers.csv: row 4, column "top": the layer starts at 3 m'),
        (";beta;", ";betta;", 'row 2: "betta" is not a known column. Did you mean "z.beta"'),
        ("E (MPa)", "e", 'column "E": the unit is missing'),
        ("Árcilla", "TOTAL", 'row 4, column "name": a row of totals'),
        ("Notas", "Colour", '"Colour" is not a known column'),
    ],
)
def test_a_fault_in_the_table_names_its_row(load, old, new, message):
    with pytest.raises(CaseError, match=message) as refusal:
        load(TOP + 'layer = "layers.csv"' + REST, TABLE.replace(old, new))
    assert len(refusal.value.faults) == 1


def test_all_faults_come_at_once_each_with_its_fix(load):
    slips = {"thickness = 2.5": "thicknes = 2.5\nnu = 0.5", "E = 5000": "e = 2", '"3 m2/year"': "3"}
    text = CLEAN.replace('["fill"]', '["fil"]').replace("table = 1.0", 'table = "1,500 m"\ncreep = "coupled"')
    for old, new in slips.items():
        text = text.replace(old, new)
    with pytest.raises(CaseError) as refusal:
        load(text)
    found = {fault.key: str(fault) for fault in refusal.value.faults}
    expected = {
        'layer["Costra"].thicknes': 'Did you mean "thickness"',
        'layer["Costra"].nu': "must be below 0.5",
        'layer["Costra"].e': "void_ratio",
        'layer["Árcilla"].cv': "needs a unit",
        "water.table": "ambiguous",
        "water.creep": "Move it to the top",
        'stage["Wait"].activate': 'Did you mean "fill"',
    }
    assert [key for key, words in expected.items() if words not in found.get(key, "")] == []
    assert all("case.toml: " in line for line in str(refusal.value).splitlines())


@pytest.mark.parametrize(
    ("line", "fix"),
    [
        ("a = 1,5", "decimal point"),
        ("a = 10 day", "in quotes"),
        ("a = column", 'Put text in "quotes"'),
        ("a = True", "small letters"),
        ("a = .5", "each side of the point"),
        ("a = “x”", "straight quotes"),
        ('a = "x', "Close the quotes"),
        ('a = "C:\\data\\x.csv"', "with /"),
        ("a = 2 * 3", "no arithmetic"),
        ("unit weight = 3", "no spaces"),
        ('title = "again"', "given twice"),
        ("[[layer]", "Close the brackets"),
        ("z = { a = 1,", "on one line"),
    ],
)
def test_a_slip_of_syntax_names_its_line_and_fix(load, line, fix):
    with pytest.raises(CaseError, match=f"case.toml: line 4: .*{fix}"):
        load(TOP + line + LAYERS)


REFUSED = {
    "file is in format 2": CLEAN.replace("format = 1", "format = 2\nnew_key = 1"),
    "true is not a format": CLEAN.replace("format = 1", "format = true"),
    "format: missing": CLEAN.replace("format = 1", ""),
    "not a geofem case": '[project]\nname = "other"',
    "empty": "",
    "not text": bytes(range(256)),
    "over the limit of 1 MB": CLEAN + "#" * 1_000_000,
    "over 50000 values": TOP + "a = [" + "1," * 50_000 + "]",
    "nested over 12 deep. Check the brackets": TOP + "a = " + "[" * 5000 + "]" * 5000,
    "nested over 12 deep. Check the dots": TOP + "a" + ".a" * 100_000 + " = 1",
    "thousands of digits": TOP + "a = " + "9" * 9000,
    "at most 2000": CLEAN + "output_times = [" + '"1 s",' * 2001 + "]",
    "more faults": TOP + "[[probe]]\n" * 1000,
    "nan is not a usable number": CLEAN.replace("5000", "nan"),
    'layer: nowhere.csv: "nowhere.csv" cannot be read': TOP + 'layer = "nowhere.csv"' + REST,
}


@pytest.mark.parametrize("message", REFUSED)
def test_other_files_and_oversized_ones_are_refused(load, message):
    with pytest.raises(CaseError, match=message):
        load(REFUSED[message])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="Needs named pipes.")
def test_a_pipe_is_refused_rather_than_waited_on(tmp_path):
    os.mkfifo(tmp_path / "case.toml")
    with pytest.raises(CaseError, match="a folder or a device"):
        load_case(tmp_path / "case.toml")
