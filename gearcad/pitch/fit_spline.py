"""The unknown of a fit: log r as a cubic B-spline in t, which has a given symmetry by its form."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline

from gearcad.geometry.symmetry import Symmetry
from gearcad.numerics import TURN, Reals

_SAMPLES_A_SPAN = 3


@dataclass(frozen=True, eq=False)
class SymmetricSpline:
    """A basis for log r. Its ``knots`` cover the *sector* that the symmetry repeats: a lobe, or
    half of one from the mirror line."""

    symmetry: Symmetry
    knots: Reals

    @staticmethod
    def sector(symmetry: Symmetry) -> tuple[float, float]:
        """The angles at which it starts and ends."""
        start, lobe = symmetry.mirror or 0.0, TURN / symmetry.lobes
        return start, start + (lobe if symmetry.mirror is None else lobe / 2)

    @cached_property
    def angles(self) -> Reals:
        """Samples over the sector, with every knot, where the curvature has its extremes."""
        places = np.arange(_SAMPLES_A_SPAN * (len(self.knots) - 1) + 1) / _SAMPLES_A_SPAN
        return np.interp(places, np.arange(len(self.knots)), self.knots)

    @cached_property
    def steps(self) -> Reals:
        """The angle that each sample stands for."""
        return np.convolve(np.diff(self.angles), [0.5, 0.5])

    @cached_property
    def lobe_knots(self) -> Reals:
        """The knots over a whole lobe, from the sector's start."""
        if self.symmetry.mirror is None:
            return self.knots
        return np.r_[self.knots, 2 * self.knots[-1] - self.knots[-2::-1]]

    @cached_property
    def bases(self) -> Reals:
        """The matrices that give log r and its first two derivatives at the samples."""
        basis = self.function(np.eye(len(self.knots) - (self.symmetry.mirror is None)))
        return np.array([basis(self.angles, order) for order in range(3)])

    def function(self, weights: Reals) -> BSpline:
        """log r at any angle, for one weight on each knot of the sector."""
        knots, spans = self.lobe_knots, len(self.lobe_knots) - 1
        laps, place = np.divmod(np.arange(-3, spans + 4), spans)
        centres = np.arange(-1, spans + 2) % spans
        if self.symmetry.mirror is not None:
            centres = np.minimum(centres, spans - centres)
        padded = knots[place] + laps * (knots[-1] - knots[0])
        return BSpline(padded, weights[centres], 3, extrapolate="periodic")

    def weights_for(self, values: Reals) -> Reals:
        """The weights whose function is nearest to the given values at the samples."""
        basis = self.bases[0]
        return np.asarray(np.linalg.solve(basis.T @ basis, basis.T @ values))
