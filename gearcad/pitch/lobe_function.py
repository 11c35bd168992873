"""A function of a gear's angle that gains the same amount over every lobe."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PPoly

from gearcad.geometry.piecewise import Inverse
from gearcad.numerics import Reals


@dataclass(frozen=True, eq=False)
class LobeFunction:
    """A function such as the length rolled or a mate's angle, tabulated over the first lobe."""

    table: PPoly
    repeats: bool = True
    """False on an open curve, whose one lobe is all its travel."""

    @cached_property
    def lobe_angle(self) -> float:
        return float(self.table.x[-1])

    @cached_property
    def gain(self) -> float:
        """Over one lobe."""
        return float(self.table(self.lobe_angle)) - self._start

    def __call__(self, t: Reals | float, derivative: int = 0) -> Reals:
        lobe = np.floor(t / self.lobe_angle) if self.repeats else 0.0
        within = self.table(t - lobe * self.lobe_angle, derivative)
        return np.asarray(within if derivative else lobe * self.gain + within)

    def inverse(self, values: Reals) -> Reals:
        """The t at which it takes the values, if it only rises or only falls."""
        lobe = np.floor((values - self._start) / self.gain) if self.repeats else 0.0
        return lobe * self.lobe_angle + self._inverse(self._way * (values - lobe * self.gain))

    @cached_property
    def _start(self) -> float:
        return float(self.table(0))

    @property
    def _way(self) -> int:
        return 1 if self.gain > 0 else -1

    @cached_property
    def _inverse(self) -> Inverse:
        return Inverse(PPoly(self._way * self.table.c, self.table.x))
