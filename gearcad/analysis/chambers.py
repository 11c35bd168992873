"""A floating planetary set as a hydraulic motor or pump: the chambers between its planets.

A chamber lies between the sun, the ring and two planets, and ends at the rays through their pitch
points. Its area is the ring's sector between those rays, less the sun's sector and the parts of
both planets that reach into it. Each of these is a function G of one planet's t, so the area is a
constant plus G(t₁) − G(t₂). This is derived here; the tests measure it on the written outlines.

The pitch curves stand for the teeth, so the small ripple from tooth to tooth is left out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from gearcad.analysis.kinematics import travel_plot
from gearcad.geometry.piecewise import approximate
from gearcad.numerics import TURN, Function, Reals
from gearcad.pitch.floating import FloatingPlanet
from gearcad.pitch.lobe_function import LobeFunction
from gearcad.pitch.set_motion import SetKinematics
from gearcad.results import Figures, Range, Row, Study

_SAMPLES = 2520
"""Over the period of the flow. Any usual number of chambers divides it."""


@dataclass(frozen=True)
class Chambers(Figures):
    """Areas are in mm². Chamber k lies anticlockwise from planet k."""

    section = "chambers"
    count: int
    area: Range
    displacement: float
    """In millilitres, for each turn of the input against the held member."""
    ripple: float
    """The swing of the flow at a steady speed, in per cent of its mean."""

    def rows(self) -> Iterator[Row]:
        yield "Chambers", f"{self.count}, of {self.area.min:.4g} to {self.area.max:.4g} mm²"
        yield "Displacement", f"{self.displacement:.4g} mL a turn, flow ripple {self.ripple:.1f}%"


def study_chambers(
    planet: FloatingPlanet,
    kinematics: SetKinematics,
    shares: Sequence[Fraction],
    free_area: float | None,
    width: float,
    travel: Reals,
) -> Study:
    """With ports that feed each chamber while it grows, and drain it while it shrinks.

    ``free_area`` is all that the finished gears leave inside the ring, if their teeth are known.
    """
    sun, radius, clock = planet.sun, planet.radius, kinematics.first.clock
    ring_sector = _sector(lambda t: planet.ring_radius(t) ** 2 * planet.ring_speed(t), planet)
    sun_sector = _sector(lambda t: sun.radius(t) ** 2, planet)

    def swept(t: Reals) -> Reals:
        half = np.pi / 2 - sun.obliquity(t)  # Of the angle that the ray cuts from the planet.
        return ring_sector(t) + sun_sector(t) - radius**2 * (half - np.sin(2 * half) / 2)

    law, ring_lobes = kinematics.epicycle.tabulated(swept), kinematics.epicycle.pairs[1].mate_lobes
    whole = ring_sector.gain * (sun.lobes + ring_lobes)
    planets = len(shares) * math.pi * radius**2
    between = ring_sector.gain * ring_lobes - sun_sector.gain * sun.lobes - planets
    by_teeth = 0 if free_area is None else free_area - between
    edges = [*shares, Fraction(1)]
    constants = np.diff(np.array(edges, float)) * (whole + by_teeth) - math.pi * radius**2

    def areas_and_flow(at: Reals) -> tuple[Reals, Reals]:
        t = np.array([kinematics.station(share).t(at) for share in edges])
        growth = -np.diff(law(t, 1) / clock(t, 1), axis=0)
        inflow = growth.clip(0).sum(axis=0) * width / 1e3
        return constants[:, None] - np.diff(law(t), axis=0), inflow

    areas, flow = areas_and_flow(np.linspace(0, kinematics.period, _SAMPLES, endpoint=False))
    mean = float(flow.mean())
    figures = Chambers(len(shares), Range.of(areas), TURN * mean, 100 * float(np.ptp(flow)) / mean)
    areas, flow = areas_and_flow(travel)
    series = {f"Chamber {number}": each for number, each in enumerate(areas, start=1)}
    plots = (
        travel_plot(travel, "Chamber areas", "Area (mm²)", series),
        travel_plot(travel, "Flow", "Flow (mL a turn)", {"Inlet": TURN * flow}, 0.1 * TURN * mean),
    )
    return Study((figures,), (), plots)


def _sector(twice_the_rate: Function, planet: FloatingPlanet) -> LobeFunction:
    """½ ∫ r² dφ, as a function of t."""
    rate = approximate(lambda t: twice_the_rate(t) / 2, planet.sun.lobe.x, 1e-10)
    return LobeFunction(rate.antiderivative())
