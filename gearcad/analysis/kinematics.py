"""How a mechanism moves, from its pitch curves alone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from gearcad.numerics import TURN, Reals
from gearcad.pitch.corners import find_corners
from gearcad.pitch.curve import STRAIGHT, PitchCurve
from gearcad.pitch.motion import InputMotion, MateMotion, Motion
from gearcad.pitch.pair import PitchPair
from gearcad.results import Figures, Plot, Range, Study

_SAMPLES_A_TURN, _MOST_SAMPLES = 720, 40_000
"""In the search for a train's extremes, for the input's turns and again for the output's."""


@dataclass(frozen=True)
class Cycle:
    """One mesh's pitch point, at some of the input's travels."""

    motion: MateMotion
    travel: Reals

    @property
    def pair(self) -> PitchPair:
        return self.motion.pair

    @cached_property
    def degrees(self) -> Reals:
        return np.degrees(self.travel)

    @cached_property
    def t(self) -> Reals:
        """The angle of the mesh's own driver."""
        return self.motion.angle(self.travel)

    @cached_property
    def driver_speed(self) -> Reals:
        """Of that driver, over the input's."""
        return self.motion.source.rates(self.travel)[0]

    @cached_property
    def radius(self) -> Reals:
        return self.pair.radius(self.t)

    @cached_property
    def obliquity(self) -> Reals:
        """μ, positive where it lessens the pressure angle on the loaded flanks."""
        return self.motion.load_direction * self.pair.obliquity(self.t)

    @cached_property
    def ratio(self) -> Reals:
        """The mesh's own."""
        return self.pair.ratio(self.t)

    @cached_property
    def curvatures(self) -> tuple[Reals, Reals]:
        return _curvatures(self.pair, self.t)

    def plot(
        self, title: str, label: str, series: Mapping[str, Reals], least_span: float = 0
    ) -> Plot:
        return travel_plot(self.travel, title, label, series, least_span)


def travel_plot(
    travel: Reals, title: str, label: str, series: Mapping[str, Reals], least_span: float = 0
) -> Plot:
    """Curves over the input's travel."""
    return Plot(title, "Driver angle (°)", label, np.degrees(travel), series, least_span)


@dataclass(frozen=True)
class SpeedRatio(Figures):
    """Driven speed over driver speed; for a rack, millimetres a radian."""

    section = "ratio"
    min: float
    max: float
    spread: float

    @staticmethod
    def between(least: float, most: float) -> "SpeedRatio":
        return SpeedRatio(least, most, most / least)


@dataclass(frozen=True)
class Acceleration:
    """The output's least and greatest acceleration, and the greater of their sizes."""

    min: float
    max: float
    peak: float
    unit: str


@dataclass(frozen=True)
class OutputMotion(Figures):
    """The last driven part, while the driver turns steadily at ``rpm``."""

    section = "motion"
    rpm: float
    speed: Range
    acceleration: Acceleration


@dataclass(frozen=True)
class CurveShape(Figures):
    """One gear's pitch curve. Its curvature is in 1/mm, and positive where the gear is convex."""

    convex: bool
    curvature: Range

    @staticmethod
    def of(curve: PitchCurve) -> "CurveShape":
        """For a curve without corners."""
        return CurveShape(
            math.isinf(curve.least_concave_radius), Range.of(curve.curvature_samples[1])
        )


@dataclass(frozen=True)
class Obliquity(Figures):
    """The greatest angle, in degrees, between a pitch curve's normal and the line of centres."""

    obliquity: float


def study_outputs(
    outputs: Mapping[str, Motion], travel: Reals, period: float, rpm: float, driver: str = "driver"
) -> Study:
    """The overall law of the last of the ``outputs``, plotted with the others that move like it.

    The plots are at the given travels, and the extremes are sought up to ``period``.
    """
    last, omega = list(outputs.values())[-1], rpm * math.pi / 30
    if last.freedom.slides:
        ratio_label, place_label = "Ratio (mm/rad)", "Travel (mm)"
        to_speed, speed_unit, acceleration_unit = omega, "mm/s", "mm/s²"
    else:
        ratio_label, place_label = "Ratio", "Angle (°)"
        to_speed, speed_unit, acceleration_unit = rpm, "rpm", "rad/s²"
    ratio, slope = _extremes(last, period)
    least, most = slope.min * omega**2, slope.max * omega**2
    figures = OutputMotion(
        rpm,
        Range(ratio.min * to_speed, ratio.max * to_speed, speed_unit),
        Acceleration(least, most, max(-least, most), acceleration_unit),
    )
    alike = {name.title(): each for name, each in outputs.items() if each.freedom == last.freedom}
    rates = {name: each.rates(travel) for name, each in alike.items()}
    plot = partial(travel_plot, travel)
    plots = (
        plot(
            "Speed ratio",
            ratio_label,
            {f"{name} / {driver}": rates[name][0] for name in alike},
            0.01,
        ),
        plot(
            "Driven position",
            place_label,
            {name: each.advance(travel) * each.freedom.scale for name, each in alike.items()},
        ),
        plot(
            f"Driven speed at {rpm:g} rpm",
            f"Speed ({speed_unit})",
            {name: rates[name][0] * to_speed for name in alike},
            0.01 * to_speed,
        ),
        plot(
            f"Driven acceleration at {rpm:g} rpm",
            f"Acceleration ({acceleration_unit})",
            {name: rates[name][1] * omega**2 for name in alike},
            0.01 * omega**2,
        ),
    )
    return Study((SpeedRatio.between(ratio.min, ratio.max), figures), (), plots)


def stage_ratio_plot(cycle: Cycle, names: tuple[str, str]) -> Plot:
    """One stage's own law."""
    label = "Ratio (mm/rad)" if cycle.pair.slides else "Ratio"
    return cycle.plot("Speed ratio", label, {f"{names[1].title()} / {names[0]}": cycle.ratio}, 0.01)


def curve_shapes(pair: PitchPair) -> tuple[CurveShape, CurveShape]:
    """The shapes of the driver's and the mate's pitch curve. A face gear's is taken unrolled."""
    size, corners = pair.polar.radius_range[1], {each.sense for each in find_corners(pair.polar)}

    def shape(curvature: Reals, notch: str) -> CurveShape:
        is_convex = curvature.min() * size > -STRAIGHT and notch not in corners
        return CurveShape(bool(is_convex), Range.of(curvature))

    own, mates = _curvatures(pair, _close_angles(pair))
    # A corner that points out of one gear points into the other.
    return shape(own, "concave"), shape(mates, "convex")


def study_pitch_point(cycle: Cycle, names: tuple[str, str], rack_angle: float | None) -> Study:
    """Curvature and pressure angle through the cycle. ``rack_angle`` is the teeth's, in degrees."""
    pair, obliquity = cycle.pair, np.degrees(cycle.obliquity)
    series = {name.title(): each for name, each in zip(names, cycle.curvatures, strict=True)}
    least_span = 0.01 / pair.polar.radius_range[1]
    curvature = cycle.plot("Curvature of the pitch curves", "Curvature (1/mm)", series, least_span)
    if rack_angle is None:
        angle = cycle.plot("Obliquity", "Obliquity (°)", {names[0].title(): obliquity}, 1)
    else:
        series = {"Driving flank": rack_angle - obliquity, "Coasting flank": rack_angle + obliquity}
        angle = cycle.plot("Pressure angle", "Pressure angle (°)", series, 1)
    steepest = np.abs(pair.obliquity(_close_angles(pair))).max()
    return Study((Obliquity(math.degrees(steepest)),), (), (curvature, angle))


def _close_angles(pair: PitchPair) -> Reals:
    """Close steps over one lobe, and both sides of every join, where curvature may jump."""
    return np.r_[pair.polar.grid[:-1], pair.polar.lobe.x[1:] * (1 - 1e-12)]


def _curvatures(pair: PitchPair, t: Reals) -> tuple[Reals, Reals]:
    """The driver's and the mate's, which add up to the relative curvature."""
    own = pair.curvature(t)
    return own, pair.relative_curvature(t) - own


def _extremes(motion: Motion, period: float) -> tuple[Range, Range]:
    """Of the overall ratio, and of its derivative by the input's travel."""
    lobes = 1
    if isinstance(motion, MateMotion):
        pair, lobes = motion.pair, max(motion.pair.lobes)
        if isinstance(motion.source, InputMotion) and period >= pair.polar.lobe_angle:
            return Range(*pair.ratio_range), Range.of(pair.ratio_slope(_close_angles(pair)))

    def even_steps(end: float) -> Reals:
        turns = max(period, 0 if motion.freedom.slides else end) / TURN
        count = _SAMPLES_A_TURN * max(turns, 1) * math.sqrt(lobes)
        return np.linspace(0, end, min(math.ceil(count), _MOST_SAMPLES))

    # The input's steps are close where the output is slow, and the output's where it is fast.
    by_output = motion.travel_at(even_steps(float(motion.advance(np.array(period)))))
    travel = np.unique(np.r_[even_steps(period), by_output[1:-1]].round(9).clip(0, period))
    rates = motion.rates(travel)
    peaks = np.array([pick(each) for each in rates for pick in (np.argmin, np.argmax)])
    around = travel[np.clip([peaks - 1, peaks + 1], 0, len(travel) - 1)]
    closer = motion.rates(np.linspace(around[0], around[1], 401).ravel())
    return Range.of(np.r_[rates[0], closer[0]]), Range.of(np.r_[rates[1], closer[1]])
