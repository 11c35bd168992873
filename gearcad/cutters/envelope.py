"""The envelope of a rolling cutter: every side of every tooth, exact and untrimmed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.cutters.tool import Tool
from gearcad.cutters.tooth_form import ToothForm
from gearcad.numerics import Indices, Points, Reals, cross, dot
from gearcad.pitch.curve import PitchCurve

_LEAST_STRETCH = 0.7
"""A curve parallel to the pitch curve is 1 + k·h times as long. Nearer to the centre of curvature
than this, that gives a poor first guess at a point's foot."""


@dataclass(frozen=True)
class Envelope:
    """The tooth profiles that a rolling cutter generates, as functions of its parameter u.

    Side 2k of tooth k faces −s, and side 2k + 1 faces +s.

    On the flank this is the generalised involute P(s) + (s₀ − s)·cos α·Rot(±α)·T(s), whatever the
    tool; the tool decides only the root, and how far the flank reaches.
    """

    pitch_curve: PitchCurve
    gaps: Reals
    """For each side, the centre of the gap that it faces."""
    tools: tuple[Tool, ...]
    choice: Indices
    """For each side, which of the tools cuts it."""

    @property
    def form(self) -> ToothForm:
        return self.tools[0].form

    @cached_property
    def facing(self) -> Reals:
        return np.tile([-1.0, 1.0], len(self.gaps) // 2)

    @cached_property
    def last(self) -> Reals:
        """The u at which each side ends."""
        return np.array([tool.last for tool in self.tools])[self.choice]

    def at(self, side: Indices, u: Reals) -> tuple[Points, Points, Reals]:
        """The point, the unit tangent towards the tip, and about the s of the point's foot."""
        roll, local, normal = self._contact(side, u)
        facing = self.facing[side]
        s = self.gaps[side] + facing * roll
        point, tangent, curvature = self.pitch_curve.frame(s)
        across, up = facing * local.real, local.imag
        outward = -1j * self.pitch_curve.side
        place = point + tangent * (across + outward * up)
        direction = tangent * (outward * normal.real - facing * normal.imag)
        return place, direction, self._near_foot(s, across, up, curvature)

    def foot(self, side: Indices, u: Reals) -> tuple[Reals, Reals]:
        """The s of each point's foot on the pitch curve, and its height above it."""
        point, _, near = self.at(side, u)
        return self.pitch_curve.locate(point, near)

    def contact_speed(self, side: Indices, u: Reals) -> Reals:
        """How fast the contact climbs the side, as a share of its speed on a straight pitch line.

        That speed is λ·dβ − (sin β + k·λ)·ds, with β the normal's direction and k the curvature.
        Where it is negative the envelope runs backwards, in a loop that the cutter removes.
        """
        roll, local, normal = self._contact(side, u)
        onward, _, turned = self._contact(side, u + 1e-6)
        distance, step = self._lever(dot(local, normal)), onward - roll
        straight = distance * cross(normal, turned) - normal.imag * step
        curvature = self.pitch_curve.curvature(self.gaps[side] + self.facing[side] * roll)
        is_still = np.abs(straight) < 1e-12 * self.form.module
        return 1 - curvature * (distance * step / np.where(is_still, np.inf, straight))

    @staticmethod
    def _near_foot(s: Reals, across: Reals, up: Reals, curvature: Reals) -> Reals:
        return s + across / np.maximum(1 + curvature * up, _LEAST_STRETCH)

    def _lever(self, distance: Reals) -> Reals:
        """How fast a point at that distance moves when the tool turns about the pitch point."""
        return distance

    def _contact(self, side: Indices, u: Reals) -> tuple[Reals, Points, Points]:
        if len(self.tools) == 1:
            return self.tools[0].contact(u)
        choice = self.choice[side]
        first, *others = np.unique(choice).tolist() if choice.size else [0]
        roll, local, normal = self.tools[first].contact(u)
        for index in others:
            chosen, other = choice == index, self.tools[index].contact(u)
            roll = np.where(chosen, other[0], roll)
            local, normal = np.where(chosen, other[1], local), np.where(chosen, other[2], normal)
        return roll, local, normal
