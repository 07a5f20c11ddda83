import numpy as np
import pytest
from scipy.integrate import quad

from geofem.analytic import hansbo, kelvin, terzaghi, zeevaert
from geofem.analytic.layered_column import Change, LayeredColumn, Stratum, load_history

TV = np.logspace(-8, 3, 45)
UNIT_LAYER = Stratum(1.0, 1.0, 9.81)
SUDDEN = [Change(0, 0, 1.0)]


def test_series_and_laplace_inversion_agree_from_the_earliest_times():
    depths = np.array([0, 1e-4, 0.01, 0.3, 1.0])
    response = LayeredColumn([UNIT_LAYER]).response(SUDDEN, TV, depths)
    assert response.settlement[:, 0] == pytest.approx(terzaghi.degree(TV), rel=1e-9)
    assert response.excess_pore_pressure == pytest.approx(terzaghi.isochrone(depths, TV[:, None]), abs=1e-10)


def test_time_factor_inverts_the_degree():
    U = np.array([0, 1e-4, 0.15, 0.16, 0.5, 0.9, 0.999999])
    assert terzaghi.degree(terzaghi.time_factor(U)) == pytest.approx(U, abs=1e-13)


@pytest.mark.parametrize("Tvc", [0, 1e-12, 1e-6, 0.01, 2.0, 300.0])
def test_exact_ramp_is_the_uncoupled_laplace_solution(Tvc):
    column = LayeredColumn([Stratum(1.0, 1.0, 9.81, z=(0.8, 0.2))], coupled=False)
    exact = column.response(load_history([0, Tvc], [0, 1]), TV).settlement[:, 0]
    assert zeevaert.exact_ramp(TV, Tvc, 0.8, 5.0) == pytest.approx(exact, rel=1e-8)


@pytest.mark.parametrize("cavities", [False, True])
def test_exact_ramp_is_the_mean_of_sudden_loads(cavities):
    mean = quad(lambda start: zeevaert.sudden(0.7 - start, 0.5, cavities=cavities), 0, 0.4)[0] / 0.4
    assert zeevaert.exact_ramp(0.7, 0.4, 0.5, cavities=cavities) == pytest.approx(mean)


def test_published_ramp_is_continuous_and_understates_creep_during_the_ramp():
    before, after = zeevaert.published_ramp([2.0, 2.0 + 1e-9], 2.0, 0.5)
    assert before == pytest.approx(after, abs=2e-4)
    assert zeevaert.published_ramp_terms(19 / 4.6, 19 / 4.6, 1.0)[1] == pytest.approx(0.43, abs=0.005)
    assert zeevaert.exact_ramp(19 / 4.6, 19 / 4.6, 1.0, cavities=True) - 1 == pytest.approx(0.94, abs=0.005)


def test_coupled_creep_lags_and_then_joins_zeevaerts_formula():
    Tv = [0.01, 0.2, 1, 10, 1000]
    assert zeevaert.sudden(Tv, 0.8) == pytest.approx([0.1323, 0.7700, 1.5947, 2.4137, 4.0078], abs=6e-5)
    assert zeevaert.coupled(Tv, 0.8) == pytest.approx([0.1136, 0.5507, 1.2586, 2.3535, 4.0069], abs=6e-5)
    assert zeevaert.coupled(TV, 0.0) == pytest.approx(terzaghi.degree(TV), rel=1e-9)


def test_a_kelvin_chain_is_terzaghis_curve():
    assert kelvin.chain(TV[20:], *kelvin.terzaghi_chain(20_000)) == pytest.approx(
        terzaghi.degree(TV[20:]), abs=2e-5
    )


def test_free_draining_strata_creep_by_their_units():
    soil = Stratum(2.0, 1.0, kelvin=[(0.5, 0.01)], z=(0.3, 1e-3))
    expected = 2 * (1 + kelvin.unit(TV, 0.5, 0.01) + kelvin.z_unit(TV, 0.3, 1e-3))
    assert LayeredColumn([soil]).response(SUDDEN, TV).settlement[:, 0] == pytest.approx(expected, rel=1e-9)


def test_a_lowered_head_settles_a_layer_half_as_much_as_a_load():
    column = LayeredColumn([Stratum(2.0, 1.0, 9.81), Stratum(1.0, 1e-30)])
    settlement = column.response([Change(0, 0, pressures={1: -1.0})], TV).settlement[:, 0]
    assert settlement == pytest.approx(terzaghi.degree(TV), rel=1e-8)


def test_a_sealed_column_never_settles():
    response = LayeredColumn([UNIT_LAYER] * 2, top_drained=False).response(SUDDEN, [0, 1, 1e9], 0.5)
    assert response.settlement == pytest.approx(0, abs=1e-10)
    assert response.excess_pore_pressure == pytest.approx(1)


def test_drains_follow_carrillos_product():
    mu = hansbo.resistance(20, 2, 3)
    assert mu == pytest.approx(np.log(10) + 3 * np.log(2) - 0.75, rel=2e-3)
    column = LayeredColumn([Stratum(1.0, 1.0, 9.81, drain_rate=8 * 5 / mu)])
    assert column.response(SUDDEN, TV).settlement[:, 0] == pytest.approx(
        hansbo.degree(5 * TV, mu, TV), rel=1e-9
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda: terzaghi.degree(-1),
        lambda: terzaghi.degree(np.nan),
        lambda: terzaghi.time_factor(50),
        lambda: terzaghi.isochrone(2.5, 1),
        lambda: zeevaert.sudden(1, 0.5, 0),
        lambda: hansbo.resistance(2, 3),
        lambda: Stratum(1, -1),
        lambda: Change(2, 1),
        lambda: LayeredColumn([UNIT_LAYER]).response(SUDDEN, 1, 2),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(ValueError, match="must"):
        call()
