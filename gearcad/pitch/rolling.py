"""The rolling condition: how a mate must move for two pitch curves not to slip."""

import math
from dataclasses import dataclass

from gearcad.numerics import Reals


@dataclass(frozen=True)
class Freedom:
    """The one way in which a part can move, with the units in which people read that motion."""

    slides: bool
    scale: float
    """From radians or millimetres to ``unit``."""
    unit: str
    column: str
    """The unit as the header of a CSV column ends."""
    ratio_unit: str


TURNING = Freedom(False, 180 / math.pi, "°", "deg", "")
SLIDING = Freedom(True, 1.0, " mm", "mm", " mm/rad")


@dataclass(frozen=True)
class Rolling:
    """Both pitch curves have the same velocity at the pitch point.

    With the driver's radius r and the *rolling distance* a, that makes the speed ratio
    r / (a − sense·r). Between parallel axes, a is the centre distance. With a sense of 0 the
    mate's pitch curve is a rack's: either a true rack, for which a is 1, or one wrapped round a
    cylinder of radius a.
    """

    sense: int
    """+1 if the mate turns against the driver, −1 if with it, and 0 if it is not in its plane."""
    freedom: Freedom = TURNING
    distance_name: str = "centre distance"
    open_refusal: str = ""
    """Why the driver's curve cannot be open, if it cannot."""
    on_cones: bool = False
    """Whether both gears are cones. They then only take their law from these flat curves."""

    @property
    def is_parallel(self) -> bool:
        """Whether the mate turns on an axis that is parallel to the driver's."""
        return bool(self.sense) and not self.on_cones

    @property
    def is_beside(self) -> bool:
        """Whether the mate is an external gear on a parallel shaft."""
        return self.is_parallel and self.sense > 0

    def ratio(self, radius: Reals, distance: float) -> Reals:
        """Driven speed over driver speed; for a part that slides, millimetres a radian."""
        return radius / (distance - self.sense * radius)

    def radius(self, ratio: Reals, distance: float) -> Reals:
        """The driver's radius that gives a speed ratio."""
        return distance * ratio / (1 + self.sense * ratio)
