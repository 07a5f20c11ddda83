"""The parameters of one increment, the settlement that they give, and their passage to the field."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from geofem._arrays import Floats
from geofem.analytic import zeevaert

Model = Literal["coupled", "zeevaert"]
WATER_WEIGHT = 9.81


def relative_strain(model: Model, Tv: ArrayLike, beta: ArrayLike, xi: ArrayLike) -> Floats:
    """Strain over mv q under a sudden load."""
    return (zeevaert.coupled if model == "coupled" else zeevaert.sudden)(Tv, beta, xi)


@dataclass(frozen=True)
class Parameters:
    """mv and mt in 1/kPa, cv in m2/s and xi = H^2 / (cv tau). `immediate` is d0 in m: it stays in the lab."""

    model: Model
    mv: float
    mt: float
    cv: float
    xi: float
    immediate: float = 0.0

    @property
    def beta(self) -> float:
        return self.mt / self.mv

    @property
    def permeability(self) -> float:
        return self.cv * self.mv * WATER_WEIGHT

    def tau(self, drainage_path: float) -> float:
        return drainage_path**2 / (self.cv * self.xi)

    def settlement(self, time: ArrayLike, stress: float, thickness: float, drainage_path: float) -> Floats:
        """In m, at times in s after a sudden increase of `stress`."""
        Tv = self.cv * np.asarray(time) / drainage_path**2
        return self.immediate + self.mv * stress * thickness * relative_strain(
            self.model, Tv, self.beta, self.xi
        )

    def carrying_xi(self) -> "Parameters":
        """For a field layer whose creep starts later than the specimen's, as its drainage does."""
        return replace(self, immediate=0.0)

    def carrying_tau(self, specimen_path: float, field_path: float) -> "Parameters":
        """For a field layer whose creep keeps the specimen's time scale."""
        return replace(self, immediate=0.0, xi=self.xi * (field_path / specimen_path) ** 2)


def interpolated(stress: float, mean_stresses: Sequence[float], fitted: Sequence[Parameters]) -> Parameters:
    """mv, mt, cv and xi at `stress`, each on straight lines between the increments' mean stresses."""
    order = np.argsort(mean_stresses)
    table = np.array([[one.mv, one.mt, one.cv, one.xi] for one in fitted])[order]
    mv, mt, cv, xi = (float(np.interp(stress, np.array(mean_stresses)[order], column)) for column in table.T)
    return Parameters(fitted[0].model, mv, mt, cv, xi)
