"""Principal values and axes of stresses that have zz as one principal direction."""

from dataclasses import dataclass

import numpy as np

from geofem._arrays import Bools, Floats


def extremes(stress: Floats) -> tuple[Floats, Floats]:
    """The largest (most tensile) and the smallest principal value of each row."""
    xx, yy, zz, xy = stress.T
    centre, radius = (xx + yy) / 2, np.sqrt(((xx - yy) / 2) ** 2 + xy**2)
    return np.maximum(centre + radius, zz), np.minimum(centre - radius, zz)


@dataclass(frozen=True)
class PrincipalAxes:
    """`values` (3, n) fall from the most tensile. `cos` and `sin` are of twice the in-plane angle."""

    values: Floats
    radius: Floats
    cos: Floats
    sin: Floats
    zz_first: Bools
    zz_last: Bools

    @classmethod
    def of(cls, stress: Floats) -> "PrincipalAxes":
        xx, yy, zz, xy = stress.T
        centre, half = (xx + yy) / 2, (xx - yy) / 2
        radius = np.sqrt(half**2 + xy**2)
        major, minor = centre + radius, centre - radius
        values = np.array([np.maximum(major, zz), np.clip(zz, minor, major), np.minimum(minor, zz)])
        # Where the in-plane values are equal any axes serve: take x and y.
        equal = radius == 0
        return cls(
            values, radius, (half + equal) / (radius + equal), xy / (radius + equal), zz > major, zz < minor
        )

    def normal_stresses(self, stress: Floats) -> Floats:
        """The (3, n) components of another (n, 4) stress along the axes."""
        xx, yy, zz, xy = stress.T
        centre, radius = (xx + yy) / 2, (xx - yy) / 2 * self.cos + xy * self.sin
        return self._by_rank(centre + radius, centre - radius, zz)

    def shear(self, stress: Floats) -> Floats:
        """The (n,) shear of another stress on the axes."""
        return (stress[:, 1] - stress[:, 0]) / 2 * self.sin + stress[:, 3] * self.cos

    def stress(self, values: Floats) -> Floats:
        """The (n, 4) stress that has these axes and the (3, n) principal `values`."""
        major, minor, zz = self._by_direction(values)
        centre, radius = (major + minor) / 2, (major - minor) / 2
        return np.stack(
            [centre + radius * self.cos, centre - radius * self.cos, zz, radius * self.sin], axis=-1
        )

    def tangent(
        self, values: Floats, stiffness: Floats, shear_modulus: Floats, turning: Floats | None = None
    ) -> Floats:
        """The (n, 4, 4) tangent of a return from the trial stress, which set these axes, to `values`.

        `stiffness` (3, 3, n) is d values / d normal strains. The axes turn with the trial stress, at
        `shear_modulus`, and carry round whatever share of its Mohr circle the return leaves. Where normal
        strains turn them too, `turning` (3, n) is the shear strain that would do the same.
        """
        normal = self._by_direction(self._by_direction(stiffness).swapaxes(0, 1)).swapaxes(0, 1)
        major, minor, _ = self._by_direction(values)
        distinct = self.radius > 1e-9 * (1 + np.abs(self.values).max(axis=0))
        spin = np.where(
            distinct,
            shear_modulus * (major - minor) / (2 * np.where(distinct, self.radius, 1.0)),
            (normal[0, 0] - normal[0, 1] - normal[1, 0] + normal[1, 1]) / 4,
        )
        local, rotation = np.zeros((2, len(spin), 4, 4))
        local[:, :3, :3], local[:, 3, 3] = np.moveaxis(normal, -1, 0), spin
        if turning is not None:
            local[:, 3, :3] = (spin * self._by_direction(turning)).T
        rotation[:, 0, 0] = rotation[:, 1, 1] = (1 + self.cos) / 2
        rotation[:, 0, 1] = rotation[:, 1, 0] = (1 - self.cos) / 2
        rotation[:, 0, 3], rotation[:, 1, 3], rotation[:, 2, 2] = self.sin / 2, -self.sin / 2, 1.0
        rotation[:, 3, 0], rotation[:, 3, 1], rotation[:, 3, 3] = -self.sin, self.sin, self.cos
        return rotation.swapaxes(1, 2) @ (local @ rotation)

    def _by_rank(self, major: Floats, minor: Floats, zz: Floats) -> Floats:
        middle = np.where(self.zz_first, major, np.where(self.zz_last, minor, zz))
        return np.array([np.where(self.zz_first, zz, major), middle, np.where(self.zz_last, zz, minor)])

    def _by_direction(self, ranked: Floats) -> Floats:
        first, middle, last = ranked
        zz = np.where(self.zz_first, first, np.where(self.zz_last, last, middle))
        return np.array([np.where(self.zz_first, middle, first), np.where(self.zz_last, middle, last), zz])
