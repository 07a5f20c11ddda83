"""The site and the building in an earthquake: site period, interaction, spectra and base shear."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from geofem._arrays import Floats
from geofem._errors import CaseError, Fault
from geofem.analyses.checks.ledger import need
from geofem.analyses.checks.pit import Pit
from geofem.case.check_settings import Foundation
from geofem.design import interaction, site_response, spectrum
from geofem.design.members import KG_PER_CM2
from geofem.design.scope import OutOfScope
from geofem.design.strata import Strata, require

YEAR = 365.25 * 86400
DIRECTIONS = ("x", "y")
_PATH = "checks.foundation"


class Condition(NamedTuple):
    """The deposit as one layer. `period` may be that after subsidence; `velocity` stays as it is today."""

    name: str
    period: float
    velocity: float


class Degradation(NamedTuple):
    ground_type: int
    strain: Floats
    modulus: Floats
    site: site_response.SitePeriod


class Response(NamedTuple):
    """Of the building, in one condition of the site and one direction."""

    condition: Condition
    direction: str
    soil: interaction.Deposit
    oscillator: interaction.Replacement
    fixed: spectrum.DesignSpectrum
    coupled: spectrum.DesignSpectrum
    shear: spectrum.BaseShear


class Building:
    """Each property raises `CaseError` with the keys that it lacks, or `OutOfScope`."""

    def __init__(self, pit: Pit) -> None:
        self.pit, self.ground, self.checks = pit, pit.ground, pit.case.checks
        self.keys = self.checks.foundation or Foundation()

    def require(self, *keys: str, waves: bool = False) -> None:
        """Name at once all that is lacking: these keys of the foundation, its size, and the seismic data."""
        lacking = []
        if waves:
            keys = (*keys, "seismic_load", "height", "period", "behaviour_factor")
            lacking += [] if self.checks.earthquake.zone else ["checks.earthquake.zone"]
            for key in ("shear_wave_velocity", "compression_wave_velocity"):
                try:
                    require(self.deposit.soils, key)
                except CaseError as error:
                    lacking += [fault.key for fault in error.faults]
        derived = self.keys.dead_load is not None
        absent = [k for k in keys if getattr(self.keys, k) is None and not (derived and k.endswith("_load"))]
        absent += [] if self.depth else ["depth"]
        lacking = (
            [f"{_PATH}.{key}" for key in absent] + ([] if self.checks.length else ["checks.length"]) + lacking
        )
        if lacking:
            raise CaseError(Fault(key, "missing") for key in lacking)
        if self.depth >= self.ground.depth:
            raise CaseError(Fault("layer", "the layers must go on below the foundation"))

    @property
    def depth(self) -> float:
        return self.keys.depth or self.pit.depth

    @property
    def sides(self) -> tuple[float, float]:
        return self.pit.width, self.pit.length

    @property
    def area(self) -> float:
        return self.pit.width * self.pit.length

    def box(self, direction: str) -> interaction.Box:
        along, across = self.sides if direction == "x" else self.sides[::-1]
        return interaction.Box(along, across, self.depth)

    def load(self, combination: str) -> float:
        """The mean, maximum or seismic combination, with its load factors."""
        self.require(f"{combination}_load")
        dead, live, factors = self.keys.dead_load, self.keys.live_load, self.checks.factors
        if dead is None or live is None:
            return getattr(self.keys, f"{combination}_load")
        return {
            "mean": dead + live.mean,
            "maximum": factors.dead * dead + factors.live * live.maximum,
            "seismic": factors.seismic * (dead + live.instantaneous),
        }[combination]

    @cached_property
    def deposit(self) -> Strata:
        return Strata(self.ground, 0.0, self.checks.earthquake.deposit_depth or self.ground.depth)

    def values(self, key: str) -> Floats:
        """A soil key, for each piece of the deposit."""
        require(self.deposit.soils, key)
        return np.array([getattr(soil, key) for soil in self.deposit.soils])

    @cached_property
    def moduli(self) -> Floats:
        weights = self.values("unit_weight")
        if not weights.all():
            raise OutOfScope("a layer has no weight")
        computed = site_response.shear_modulus(weights, self.values("shear_wave_velocity"))
        given = np.array([soil.dynamic_shear_modulus or 0.0 for soil in self.deposit.soils])
        return np.where(given > 0, given, computed)

    @property
    def poisson_ratios(self) -> Floats:
        return site_response.poisson_ratio(
            self.values("compression_wave_velocity"), self.values("shear_wave_velocity")
        )

    @cached_property
    def linear(self) -> site_response.SitePeriod:
        return site_response.layered_period(self.deposit.thickness, self.values("unit_weight"), self.moduli)

    @cached_property
    def degraded(self) -> Degradation:
        need(self.checks.earthquake, "checks.earthquake", "zone")
        zone = site_response.ZONES[self.checks.earthquake.zone or ""]
        velocity, weights = self.values("shear_wave_velocity"), self.values("unit_weight")
        rock = bool(((velocity > 700) | (self.moduli > 8500 * KG_PER_CM2)).all())
        kind = site_response.ground_type(self.linear, zone, rock=rock)
        strain = zone.particle_velocity[kind - 1] / velocity
        moduli = site_response.shear_modulus(weights, velocity * site_response.velocity_reduction(strain))
        return Degradation(
            kind, strain, moduli, site_response.layered_period(self.deposit.thickness, weights, moduli)
        )

    def subsided(self, site: site_response.SitePeriod) -> float:
        period = site_response.period_after_subsidence(
            site.period, self.deposit.levels[-1], self.keys.life / YEAR
        )
        if period <= 0:
            raise OutOfScope("the rule for subsidence would use up the whole deposit")
        return period

    @property
    def conditions(self) -> list[Condition]:
        conditions = []
        for name, site in (("linear", self.linear), ("non-linear", self.degraded.site)):
            conditions.append(Condition(name, site.period, site.velocity))
            conditions.append(Condition(f"{name}, subsided", self.subsided(site), site.velocity))
        return conditions

    @property
    def peak_acceleration(self) -> float:
        if (given := self.checks.earthquake.peak_acceleration) is not None:
            return given
        try:
            return max(spectrum.site_spectrum(condition.period).a0 for condition in self.conditions)
        except (CaseError, OutOfScope):
            raise CaseError(Fault("checks.earthquake.peak_acceleration", "missing")) from None

    @property
    def first_mode(self) -> interaction.Oscillator:
        keys, share = self.keys, spectrum.EFFECTIVE_SHARE
        assert keys.height and keys.period
        return interaction.Oscillator(
            share * self.load("seismic"), share * keys.height, keys.period, keys.damping
        )

    @property
    def arm(self) -> float:
        return spectrum.overturning_arm(self.depth, self.keys.height or 0.0)

    @cached_property
    def responses(self) -> list[Response]:
        self.require(waves=True)
        if self.depth >= self.deposit.levels[-1]:
            raise OutOfScope("the box reaches firm ground")
        return [
            self._response(condition, direction) for direction in DIRECTIONS for condition in self.conditions
        ]

    def _response(self, condition: Condition, direction: str) -> Response:
        keys, quake, deposit, mode = self.keys, self.checks.earthquake, self.deposit, self.first_mode
        site = spectrum.site_spectrum(condition.period)
        modulus = float(
            site_response.shear_modulus(deposit.mean(self.values("unit_weight")), condition.velocity)
        )
        nu = deposit.mean(self.poisson_ratios)
        soil = interaction.Deposit(
            float(deposit.levels[-1]), condition.velocity, modulus, nu, quake.soil_damping
        )
        oscillator = interaction.replacement_oscillator(soil, self.box(direction), mode)
        q = keys.behaviour_factor or 1.0
        fixed = spectrum.DesignSpectrum(
            site, q, keys.redundancy * (keys.overstrength or (2.0 if q >= 3 else 1.75))
        )
        coupled = fixed._replace(
            lengthening=oscillator.period / mode.period,
            damping=float(np.clip(oscillator.damping, *quake.damping_limits)),
            exponents=quake.damping_exponents or fixed.exponents,
        )
        ordinates = float(fixed.at(mode.period).reduced), float(coupled.at(oscillator.period).reduced)
        shear = spectrum.base_shear(self.load("seismic"), *ordinates)
        return Response(condition, direction, soil, oscillator, fixed, coupled, shear)
