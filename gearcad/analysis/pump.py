"""The differential velocity vane pump, after Zhao, Chen and Xu.

Two equal pairs share the input shaft, an install angle apart, and each turns an impeller with a
vane for every lobe of its gear. With i the speed ratio, the chambers between the vanes open and
close at the rate d(t) = i(t) − i(t + install), through the angle ψ = ∫ d dt.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from gearcad.analysis.kinematics import Cycle
from gearcad.design.duty import Pump
from gearcad.errors import DesignError
from gearcad.numerics import Reals, find_roots
from gearcad.pitch.pair import PitchPair
from gearcad.results import Figures, Finding, Row, Study

_SAMPLES = 720
"""In a lobe."""
_LEAST_SWING = 1e-7
"""In radians. Less than this is rounding noise."""


@dataclass(frozen=True)
class Flow:
    """In mL/s."""

    min: float
    mean: float
    max: float


@dataclass(frozen=True, kw_only=True)
class PumpFigures(Figures):
    """Angles are in degrees, displacements in mL a turn, and pulsations in per cent."""

    section = "pump"
    vanes: int
    rpm: float
    install_angle: float
    phase: float
    displacement: float
    """For a turn of the impellers."""
    input_displacement: float
    flow: Flow
    pulsation: float
    pulsation_double: float
    """Of two pumps in parallel."""
    vane_swing: float
    vane_gap: float
    best_install_angle: float | None = None
    best_displacement: float | None = None
    best_phase: float | None = None
    best_pulsation_double: float | None = None

    def rows(self) -> Iterator[Row]:
        yield "Displacement", f"{self.displacement:.1f} mL a turn"
        yield (
            "Pulsation",
            f"{self.pulsation:.1f}% for one pump, {self.pulsation_double:.1f}% for two",
        )


@dataclass(frozen=True)
class Chambers:
    """How the chambers open and close over one lobe of the driver. Angles are in radians."""

    pair: PitchPair
    install: float

    @property
    def lobe(self) -> float:
        return self.pair.polar.lobe_angle

    def rate(self, t: Reals) -> Reals:
        """d(t): how fast a chamber opens, over the driver's speed."""
        own, other = self.pair.ratio(np.stack([t, t + self.install]))
        return np.asarray(own - other)

    def opening(self, t: Reals) -> Reals:
        """ψ: the angle between a chamber's two vanes, apart from a constant."""
        own, other = self.pair.advance(np.stack([t, t + self.install]))
        return np.asarray(own - other)

    @cached_property
    def reversals(self) -> Reals:
        """Where a chamber is smallest and where it is largest: there it changes ports."""
        step = self.lobe / _SAMPLES
        opening = self.opening(np.linspace(0, self.lobe, _SAMPLES, endpoint=False))
        near = np.array([opening.argmin(), opening.argmax()]) * step
        turning_points = find_roots(
            lambda t, _: self.rate(t),
            near - step,
            near + step,
            unknown="the angles at which a chamber changes ports",
            tolerance=1e-10,
        )
        return turning_points % self.lobe

    @cached_property
    def swing(self) -> float:
        """max ψ − min ψ."""
        return float(np.ptp(self.opening(self.reversals)))

    def delivery(self, t: Reals) -> Reals:
        """|d|, except that it is negative where a chamber turns back in the middle of a stroke."""
        smallest, largest = self.reversals
        opens = (t - smallest) % self.lobe < (largest - smallest) % self.lobe
        return np.where(opens, 1, -1) * self.rate(t)

    @property
    def mean_delivery(self) -> float:
        return 2 * self.swing / self.lobe

    @cached_property
    def table(self) -> tuple[Reals, Reals]:
        """The delivery at close angles that include all its kinks, where its extremes often lie."""
        breaks = self.pair.polar.lobe.x
        breaks = breaks if len(breaks) < _SAMPLES else breaks[:1]
        kinks = np.r_[self.reversals, breaks, breaks - self.install] % self.lobe
        t = np.unique(np.r_[np.linspace(0, self.lobe, _SAMPLES + 1), kinks])
        return t, self.delivery(t)

    def pulsation(self) -> float:
        """(max − min) / mean of one pump's flow, in per cent."""
        return 100 * float(np.ptp(self.table[1])) / self.mean_delivery

    def pulsation_double(self, phases: Reals, stride: int = 1) -> Reals:
        """The same for two pumps at each of the phases. A ``stride`` gives a quick, rough look."""
        t, delivery = self.table
        at = np.r_[t[::stride], self.reversals]
        shifted = np.r_[phases, -phases][:, None] % self.lobe + at
        twice = np.r_[t, t + self.lobe], np.r_[delivery, delivery]
        sums = (np.interp(at, t, delivery) + np.interp(shifted, *twice)).reshape(2, len(phases), -1)
        return np.asarray(50 * np.ptp(sums, axis=(0, 2)) / self.mean_delivery)

    def best_phase(self) -> float:
        """The phase at which two pumps pulsate least. Its mirror in the lobe is as good."""
        return _least(self.pulsation_double, self.lobe / 2)


@lru_cache(maxsize=1)
def chambers_of(pair: PitchPair, pump: Pump) -> Chambers:
    """They are kept, because the picture of the vanes needs them again after the figures."""
    given = pump.install_angle
    return Chambers(pair, pair.polar.lobe_angle / 2 if given is None else math.radians(given))


def best_install(pair: PitchPair) -> Chambers:
    """The chambers at the install angle that displaces most."""
    lobe = pair.polar.lobe_angle
    t = np.linspace(0, 2 * lobe, 2 * _SAMPLES + 1)
    advance = pair.advance(t)

    def shortfall(installs: Reals, stride: int) -> Reals:
        ahead = np.interp(t[:_SAMPLES:stride] + installs[:, None], t, advance)
        return np.asarray(-np.ptp(ahead - advance[:_SAMPLES:stride], axis=1))

    return Chambers(pair, _least(shortfall, lobe / 2))


def study_pump(pump: Pump, cycle: Cycle, rpm: float, quick: bool) -> Study:
    """Displacement, flow and pulsation of one pump and of two. ``quick`` seeks no best angles."""
    pair = cycle.pair
    if pair.has_ends:
        cause = "a pump's vanes go round and round, so it needs two closed gears."
        raise DesignError("pump", cause, {"pump": None})
    lobe, vanes = pair.polar.lobe_angle, pair.mate_lobes
    phase = lobe / 4 if pump.phase is None else math.radians(pump.phase)
    chambers = chambers_of(pair, pump)
    _require_flow(chambers)
    annulus = 1e-3 * pump.height * (pump.radius**2 - pump.hub_radius**2)
    # Each of the chambers that are closing gives up half the annulus for each radian, in mL.
    to_flow = vanes * annulus / 2 * rpm * math.pi / 30
    room = math.degrees(math.pi / vanes - chambers.swing / 2)
    vane_angle = 90 / vanes if pump.vane_angle is None else pump.vane_angle
    delivery = chambers.table[1]
    figures = PumpFigures(
        vanes=2 * vanes,
        rpm=rpm,
        install_angle=math.degrees(chambers.install),
        phase=math.degrees(phase),
        displacement=vanes**2 * annulus * chambers.swing,
        input_displacement=vanes * pair.polar.lobes * annulus * chambers.swing,
        flow=Flow(
            *(to_flow * each for each in (delivery.min(), chambers.mean_delivery, delivery.max()))
        ),
        pulsation=chambers.pulsation(),
        pulsation_double=chambers.pulsation_double(np.array([phase]))[0],
        vane_swing=math.degrees(chambers.swing),
        vane_gap=room - vane_angle,
    )
    if not quick:
        best, best_phase = best_install(pair), chambers.best_phase()
        figures = replace(
            figures,
            best_install_angle=math.degrees(best.install),
            best_displacement=vanes**2 * annulus * best.swing,
            best_phase=math.degrees(best_phase),
            best_pulsation_double=chambers.pulsation_double(np.array([best_phase]))[0],
        )
    first, second = (to_flow * chambers.delivery(cycle.t + shift) for shift in (0, phase))
    series = {"One pump": first, "Second pump": second, "Both": first + second}
    plot = cycle.plot("Pump flow", "Flow (mL/s)", series)
    findings = _findings(chambers, room, vane_angle, assumed=pump.vane_angle is None)
    return Study((figures,), tuple(findings), (plot,))


def _require_flow(chambers: Chambers) -> None:
    if chambers.swing > _LEAST_SWING:
        return
    cause = "both impellers would always turn at the same speed, and pump nothing."
    if (best := best_install(chambers.pair)).swing > _LEAST_SWING:
        remedy = {"pump.install_angle": round(math.degrees(best.install), 3)}
        raise DesignError("pump.install_angle", cause, remedy)
    raise DesignError("pump", f"the gears are round, so {cause}", {"pump": None})


def _findings(
    chambers: Chambers, room: float, vane_angle: float, assumed: bool
) -> Iterator[Finding]:
    """The impellers are taken to be keyed so that both sets of chambers close equally far."""
    if vane_angle >= room:
        angle = math.degrees(chambers.reversals.min())
        message = (
            f"Vanes {vane_angle:g}° thick{', as assumed,' * assumed} would collide at "
            f"{angle:.1f}°: they swing {math.degrees(chambers.swing):.1f}° against each other, "
            f"which leaves room for {room:.1f}°."
        )
        remedy = {"pump.vane_angle": float(f"{0.9 * room:.2g}")}
        yield Finding(
            "warn" if assumed else "fail", "vane-collision", message, None, None, angle, remedy
        )
    t, delivery = chambers.table
    if (back := -delivery.min() / chambers.mean_delivery) > 1e-3:
        angle = math.degrees(t[delivery.argmin()])
        message = (
            f"The chambers turn back in the middle of a stroke: at {angle:.1f}° the pump draws "
            f"{back:.1%} of its mean flow from the outlet."
        )
        yield Finding("warn", "backflow", message, angle=angle)


def _least(cost: Callable[[Reals, int], Reals], end: float) -> float:
    """Where, from 0 to ``end``, a cost is least: a rough look at all of it, then closer ones."""
    step = end / 36
    angles = np.linspace(step, end, 36)
    for stride in (6, 2, 1, 1):
        best = float(angles[cost(angles, stride).argmin()])
        step /= 3
        angles = np.clip(best + step * np.linspace(-3, 3, 7), step, end)
    return best
