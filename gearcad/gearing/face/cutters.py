"""The spur tools that generate a face gear: a shaper, or the pinion itself.

Side 2k of a tool's tooth k faces −s, and side 2k + 1 faces +s. Along a side, u passes the marks
of `cutters.tool`: half the tip's land, its round, the flank, and what lies below the flank.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from gearcad.cutters.tool import FILLET, FLANK, RADIAL, Tool
from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.cutters.trim import ToothSides
from gearcad.numerics import Indices, Points, Reals, dot, find_roots, on_all_rows

SHARPEST_TIP = 0.02
"""In modules. A sharp tip would leave a fillet that shrinks to nothing at one radius."""
_NARROWEST_LAND = 0.008
"""In modules: the least flat on the tool's tip, so that every root of the gear has a face."""

ToolPoints = tuple[Points, Points, Reals]
"""Points of a tool, the normals into it, and about the s at which each cuts a rack."""


class SpurTool(Protocol):
    """A tool whose pitch curve rolls on the face gear's, sharing its arc length s."""

    @property
    def has_land(self) -> bool:
        """False if the tip is a full round."""

    def frame(self, s: Reals) -> tuple[Points, Points, Reals]:
        """The pitch curve's point, unit tangent and curvature."""

    def profile(self, side: Indices, u: Reals) -> ToolPoints:
        """In the tool's own frame."""

    def tip_radius(self, side: Indices) -> Reals:
        """The radius of each side's round."""


@dataclass(frozen=True)
class Shaper:
    """An involute shaper. ``teeth`` says where on the pitch curve its teeth come."""

    tool: Tool
    teeth: ToothSpacing

    @property
    def has_land(self) -> bool:
        return self.tool.half_land > 1e-4 * self.tool.form.module

    def frame(self, s: Reals) -> tuple[Points, Points, Reals]:
        radius = self.tool.pitch_radius
        outward = np.exp(1j * s / radius)
        return radius * outward, 1j * outward, np.full(np.shape(s), 1 / radius)

    def profile(self, side: Indices, u: Reals) -> ToolPoints:
        roll, local, normal = self.tool.contact(np.minimum(u, self.tool.last))
        facing = 1 - 2 * (side % 2)
        s = self.teeth.start + side // 2 * self.teeth.pitch + facing * roll
        point, tangent, _ = self.frame(s)
        return (
            point + tangent * (facing * local.real + 1j * local.imag),
            tangent * (facing * normal.real + 1j * normal.imag),
            s,
        )

    def tip_radius(self, side: Indices) -> Reals:
        return np.full(np.shape(side), self.tool.tip_radius)


@dataclass(frozen=True)
class _Tips:
    """The rounded tips of a pinion cutter. For each side: the round's radius and centre, and the
    pinion's u at which it begins."""

    radius: Reals
    centre: Points
    start: Reals
    foot: Reals
    """The s below the centre."""
    height: Reals

    @property
    def land(self) -> Reals:
        """The flat between each tooth's two rounds."""
        return self.foot[1::2] - self.foot[::2]


@dataclass(frozen=True)
class PinionTool:
    """The pinion, thickened by ``half_backlash`` all round, with its tips lengthened to ``height``.

    The pinion's envelope is taken untrimmed. Where the pinion is undercut, the face gear's section
    then is the rack that would undercut it in just that way, so it clears the pinion and is smooth.
    """

    sides: ToothSides
    half_backlash: float
    height: float
    rounding: float
    has_land = True

    def frame(self, s: Reals) -> tuple[Points, Points, Reals]:
        return self.sides.envelope.pitch_curve.frame(s)

    def profile(self, side: Indices, u: Reals) -> ToolPoints:
        point, outward, s = np.empty(len(u), complex), np.empty(len(u), complex), np.empty(len(u))
        for piece, holds in (
            (self._land, u <= FILLET),
            (self._round, (u > FILLET) & (u < FLANK)),
            (self._below_round, ~(u < FLANK)),
        ):
            if holds.all():
                point, outward, s = piece(side, u)
            elif len(rows := np.flatnonzero(holds)):
                point[rows], outward[rows], s[rows] = piece(side[rows], u[rows])
        return point, -outward, s

    def tip_radius(self, side: Indices) -> Reals:
        return self._tips.radius[side]

    def _land(self, side: Indices, u: Reals) -> tuple[Points, Points, Reals]:
        tips = self._tips
        foot = tips.foot[side] + u * (tips.foot[side] - tips.foot[side ^ 1]) / 2
        below, tangent, _ = self.frame(foot)
        outward = -1j * tangent
        return below + (tips.height + tips.radius)[side] * outward, outward, foot

    def _round(self, side: Indices, u: Reals) -> tuple[Points, Points, Reals]:
        tips, (upward, sweep, lag) = self._tips, self._rounds
        outward = upward[side] * np.exp(1j * (sweep[side] * u))
        point = tips.centre[side] + tips.radius[side] * outward
        return point, outward, tips.foot[side] + u * u * lag[side]

    @cached_property
    def _rounds(self) -> tuple[Points, Reals, Reals]:
        """Each round's normal at the land; and how far it turns, and s goes on, up to the flank."""
        tips = self._tips
        _, outward, s = self._flank(np.arange(len(tips.start)), tips.start)
        upward = -1j * self.frame(tips.foot)[1]
        return upward, np.angle(outward / upward), s - tips.foot

    def _below_round(self, side: Indices, u: Reals) -> tuple[Points, Points, Reals]:
        start = self._tips.start[side]
        own = FLANK + (RADIAL - u) * np.where(u < RADIAL, start - FLANK, 1)
        return self._flank(side, np.minimum(own, start))

    def _thickened(self, side: Indices, u: Reals) -> tuple[Points, Points, Reals]:
        """The point, the outward normal and the s of contact, at the pinion's own u."""
        envelope = self.sides.envelope
        roll, local, normal = envelope.tools[0].contact(u)
        for index, tool in enumerate(envelope.tools[1:], start=1):
            if len(rows := np.flatnonzero(envelope.choice[side] == index)):
                roll[rows], local[rows], normal[rows] = tool.contact(u[rows])
        facing = envelope.facing[side]
        s = envelope.gaps[side] + facing * roll
        point, tangent, _ = envelope.pitch_curve.frame(s)
        outward = tangent * (facing * normal.real - 1j * normal.imag)
        return point + (dot(local, normal) + self.half_backlash) * outward, outward, s

    @cached_property
    def _run_out(self) -> tuple[Reals, Reals]:
        """How each flank goes on past the pinion's tip: its length a unit of u, and its curvature.

        It keeps its curvature if it is convex. A hollow flank may soon end, so it goes on straight.
        """
        envelope, step = self.sides.envelope, 1e-4
        every = np.arange(len(self.sides.top))
        point, outward, _ = self._thickened(every, self.sides.top)
        before, earlier, _ = self._thickened(every, self.sides.top - step)
        length = np.maximum(np.abs(point - before), 1e-12)
        bend = np.maximum(dot(outward - earlier, point - before) / length**2, 0)
        module = envelope.form.module
        return np.maximum(length / step, module), np.minimum(bend, 1 / module)

    def _flank(self, side: Indices, u: Reals) -> tuple[Points, Points, Reals]:
        """As `_thickened`, but carried on past the pinion's tip along a circle or a line."""
        top = self.sides.top[side]
        point, outward, s = self._thickened(side, np.minimum(u, top))
        past = np.flatnonzero(u > top)
        stretch, bend, facing = (
            each[side[past]] for each in (*self._run_out, self.sides.envelope.facing)
        )
        beyond = (u - top)[past] * stretch
        half = -facing * bend * beyond / 2
        swing = np.exp(1j * half)
        point[past] -= 1j * facing * outward[past] * beyond * np.sinc(half / np.pi) * swing
        outward[past] *= swing * swing
        return point, outward, s

    @cached_property
    def _tips(self) -> _Tips:
        """The rounds shrink where they do not fit, and after that the tooth is shortened."""
        envelope, top = self.sides.envelope, self.sides.top
        pitch_curve, module, every = envelope.pitch_curve, envelope.form.module, np.arange(len(top))
        corner, outward, _ = self._thickened(every, top)
        near, reached = pitch_curve.locate(corner, envelope.foot(every, top)[0])
        rise = dot(outward, -1j * pitch_curve.frame(near)[1])

        def per_tooth(values: Reals, pick: np.ufunc) -> Reals:
            return np.repeat(pick(values[::2], values[1::2]), 2)

        lowest = per_tooth(reached, np.maximum)
        highest = np.maximum(
            self.height, lowest + self.half_backlash * (1 - rise.min()) + 0.02 * module
        )
        # The round must not begin before the pinion's own flank has ended.
        fitting = per_tooth((highest - reached) / (1 - rise), np.minimum)
        least = SHARPEST_TIP * module
        largest = np.maximum(np.minimum(self.rounding, fitting), least)
        stretch = self._run_out[0]

        def shaped(yielded: Reals) -> _Tips:
            yielded = np.repeat(yielded, 2)
            radius = largest + np.minimum(yielded, 1) * (least - largest)
            height = highest + np.maximum(yielded - 1, 0) * (lowest - highest) - radius

            def centre(u: Reals, side: Indices) -> Points:
                point, normal, _ = self._flank(side, u)
                return point - radius[side] * normal

            start = find_roots(
                lambda u, side: pitch_curve.locate(centre(u, side), near[side])[1] - height[side],
                top - 0.05 * module / stretch,
                top + 2 * (highest - reached + 0.02 * module) / stretch,
                unknown="the round on a tip of the pinion cutter",
                tolerance=1e-10 * module,
                or_nearer_end=True,
            )
            centres = centre(start, every)
            return _Tips(radius, centres, start, pitch_curve.locate(centres, near)[0], height)

        def spare(yielded: Reals) -> Reals:
            return shaped(yielded).land - _NARROWEST_LAND * module

        none = np.zeros(len(top) // 2)
        full = shaped(none)
        if (wide := full.land >= _NARROWEST_LAND * module).all():
            return full
        at_none, at_one = full.land - _NARROWEST_LAND * module, spare(none + 1)
        stage = 1.0 * (at_one < 0)
        yielded = find_roots(
            on_all_rows(spare, stage),
            stage,
            stage + 1,
            unknown="the tips of the pinion cutter",
            tolerance=1e-5 * module,
            resolution=1e-4,
            or_nearer_end=True,  # A wide tooth need not yield, and a thin one yields all it can.
            at_ends=None if stage.any() else (at_none, at_one),
        )
        return shaped(np.where(wide, 0, yielded))
