import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geofem.case.units import to_base

YEAR = 365.25 * 86400


def test_factors_agree_with_pint():
    import pint

    registry = pint.UnitRegistry()
    ours_and_pints = {
        "m": {"km": "km", "dm": "dm", "cm": "cm", "mm": "mm", "µm": "um", "ft": "ft", "in": "inch"},
        "kN": {
            "N": "N",
            "MN": "MN",
            "GN": "GN",
            "t": "tf",
            "kg": "kgf",
            "g": "gf",
            "lb": "lbf",
            "kip": "kip",
        },
        "kN*m": {"kNm": "kN*m", "MNm": "MN*m", "Nm": "N*m", "t-m": "tf*m", "tm": "tf*m"},
        "kPa": {
            **{name: name for name in ("Pa", "MPa", "GPa", "bar", "atm", "psi", "ksi")},
            **{"psf": "lbf/ft**2", "ksf": "kip/ft**2", "tsf": "short_ton_force/ft**2", "N/mm2": "N/mm**2"},
        },
        "kN/m^3": {"pcf": "lbf/ft**3", "g/cm3": "gf/cm**3", "Mg/m3": "tf/m**3"},
        "s": {name: name for name in ("min", "hour", "day", "week", "month", "year")},
        "deg": {"rad": "rad"},
    }
    for base, units in ours_and_pints.items():
        for ours, pints in units.items():
            assert to_base(f"1 {ours}", base) == pytest.approx(
                registry.Quantity(1, pints).to(base).m, rel=1e-12
            )


@pytest.mark.parametrize(
    ("base", "value", "spellings"),
    [
        (
            "kPa",
            19.6133,
            ["2 t/m2", "2 t/m²", "2 ton/m2", "2 Ton/m^2", "2 tf/m**2", "2t/m2", "2 t m-2", "0.2 kg/cm2"],
        ),
        (
            "kPa",
            1500,
            ["1.5 MPa", "1,5 Mpa", "1 500 KPa", "1,500.0 kPa", "1.500,0 kN/m2", "1.5×10³ kPa", "1500"],
        ),
        ("1/kPa", 1 / 98.0665, ["1 cm^2/kg", "1 cm²/kgf", "0.1 m2/t"]),
        (
            "1/kPa",
            0.001,
            ["0.001 1/kPa", "0.001/kPa", "0,001 kPa⁻¹", "1 m2/MN", "10^-3 kPa^-1", "1e-3 per kPa"],
        ),
        ("m2/s", 3 / YEAR, ["3 m2/yr", "3 m²/año", "3 m2/a", "3 m2_per_year", "3 m² / years"]),
        ("s", 172800, ["2 días", "2 dias", "2 DÍAS", "2 d", "48 horas", "2\u00a0days"]),
        ("s", 2 * YEAR, ["2 años", "2 an\u0303os", "24 meses"]),
        ("kN*m2/m", 5, ["5 kN·m²/m", "5 kNm", "5 kN m2/m", "5 kN.m2/m", "5 kNm2/m", "5 kNm²/m"]),
        ("m", -1.5, ["−1.5 m", "-1.500 m", "-150 cm"]),
        ("deg", 30, ["30°", "30º", "30 grados"]),
        ("", 0.35, ["35 %", "0,35"]),
    ],
)
def test_spellings(base, value, spellings):
    assert [to_base(text, base) for text in spellings] == pytest.approx([value] * len(spellings), rel=1e-12)


@pytest.mark.parametrize(
    ("value", "base", "message"),
    [
        ("1,500 m", "m", '"1,500 m" is ambiguous. Write 1.5 or 1500'),
        ("1 ton/ft2", "kPa", "ambiguous"),
        ("1 kN/m*m", "kPa", "ambiguous"),
        ("5 mPa", "kPa", 'Did you mean "MPa"'),
        ("5 kPa", "m", "not a unit for this quantity"),
        ("5 kps", "kPa", "not a known unit"),
        (5, "s", "needs a unit"),
        ("9**9**9", "m", "not a unit"),
        ("1 m**9**9**9", "m", "not a unit"),
        ("1 km9*km9/m9/m8", "m", "too long"),
        ("1 1/2 m", "m", "not a unit"),
        ("1/2", "", "not a unit"),
        ("10² m²", "m", "not a unit for"),
        ("1.2.3 m", "m", "not a quantity"),
        ("nan", "m", "not a quantity"),
        (float("nan"), "m", "not a usable number"),
        (float("inf"), "m", "not a usable number"),
        ("1e999 m", "m", "not a usable number"),
        (1e-300, "m", "too small"),
        (10**400, "m", "not a usable number"),
        (True, "m", "not a quantity"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(value, base, message):
    with pytest.raises(ValueError, match=message):
        to_base(value, base)


@settings(max_examples=300)
@given(st.text("0123456789.,e-+ */^()²⁻mkNPat%_", max_size=14))
def test_any_text_gives_a_finite_number_or_a_message(text):
    try:
        assert abs(to_base(text, "m")) <= 1e18
    except ValueError as error:
        assert '"' in str(error)


def test_reading_a_case_loads_no_heavy_library():
    script = "import sys, geofem.case.reading; print(*{'pint', 'openpyxl', 'scipy'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
        == "\n"
    )
