"""A part's exact flanks as surfaces, in the same form for every kind of gear.

A place on a flank has its *side*, a coordinate *across* the face (z on a flat gear, the radius on a
face gear, the cone distance on a bevel gear) and the cutter's u. Sides count on round the whole
part: 2k and 2k + 1 are tooth k's.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from gearcad.cutters.tool import FILLET, FLANK
from gearcad.numerics import TURN, Indices, Points, Reals, dot, in_space
from gearcad.teeth.gear import Gear


class Flanks(Protocol):
    """All the flanks of one part, in that part's own frame."""

    @property
    def teeth(self) -> int: ...
    @property
    def module(self) -> float: ...
    @property
    def across_name(self) -> str: ...
    @property
    def across_range(self) -> tuple[float, float]: ...
    @property
    def usual_columns(self) -> int:
        """How many places across the face are inspected, unless others are asked for."""

    @property
    def is_prismatic(self) -> bool:
        """Whether every section is the same, so that a measured point needs no z."""

    @property
    def marks(self) -> Reals:
        """For even steps across and each side of a run: the u at which its smooth stretch starts,
        at which its flank starts, and at which it ends."""

    def at(self, side: Indices, across: Reals, u: Reals) -> tuple[Reals, Reals, Reals]:
        """Points and outward unit normals along a last axis, and heights above the pitch curve."""


@dataclass(frozen=True)
class FlatFlanks:
    """``slide`` says how far a helix has carried the teeth along the pitch curve at each z."""

    gear: Gear
    width: float
    slide: Callable[[Reals], Reals]
    across_name = "z"
    usual_columns = 4  # An even number, so that none falls on a herringbone's apex.

    @property
    def is_prismatic(self) -> bool:
        return not self.gear.spacing.slide

    @property
    def teeth(self) -> int:
        return self.gear.spacing.count

    @property
    def module(self) -> float:
        return self.gear.form.module

    @property
    def across_range(self) -> tuple[float, float]:
        return 0.0, self.width

    @cached_property
    def marks(self) -> Reals:
        base = self.gear.sides
        every = np.arange(len(base.top))
        heights = base.envelope.foot(every, base.top)[1]
        slides = self.slide(np.linspace(0, self.width, 9))
        rows = {}
        for slide in set(slides.tolist()):
            sides = self.gear.slid(slide).sides.topped(heights) if slide else base
            # The longest run is the one that carries the contact.
            runs = [
                max(sides.runs(side), key=lambda run: run[1] - max(run[0], FLANK))
                for side in every.tolist()
            ]
            start, top = np.array(runs).T
            rows[slide] = np.c_[np.maximum(start, FILLET), np.maximum(start, FLANK), top]
        return np.array([rows[slide] for slide in slides.tolist()])

    def at(self, side: Indices, across: Reals, u: Reals) -> tuple[Reals, Reals, Reals]:
        side, across, u = np.broadcast_arrays(side, across, u)
        step = 1e-5 * self.module
        point, normal, height = self._section(side, self.slide(across), u)
        tilt = np.zeros(u.shape)
        if self.gear.spacing.slide:
            tilt = -dot(self._section(side, self.slide(across + step), u)[0] - point, normal) / step
        return (
            in_space(point, across),
            in_space(normal, tilt) / np.hypot(1, tilt)[..., None],
            height,
        )

    def _section(self, side: Indices, slide: Reals, u: Reals) -> tuple[Points, Points, Reals]:
        base, spacing = self.gear.sides.envelope, self.gear.spacing
        copy, own = np.divmod(side.ravel(), len(base.gaps))
        # Each place stands as one side of a tooth of its own, slid as far as its z has it.
        gaps = np.repeat(base.gaps[own] + slide.ravel(), 2)
        envelope = replace(base, gaps=gaps, choice=np.repeat(base.choice[own], 2))
        index = 2 * np.arange(len(own)) + own % 2
        point, rising, near = envelope.at(index, u.ravel())
        height = base.pitch_curve.locate(point, near)[1]
        turn = np.exp(1j * copy * math.copysign(TURN, base.pitch_curve.turn or 1) / spacing.repeats)
        normal = 1j * base.pitch_curve.side * base.facing[own] * rising
        return (
            (point * turn).reshape(u.shape),
            (normal * turn).reshape(u.shape),
            height.reshape(u.shape),
        )


def marks_at(flanks: Flanks, side: Indices, across: Reals) -> Reals:
    """``Flanks.marks`` at any places, along a new first axis."""
    marks, (low, high) = flanks.marks, flanks.across_range
    step = np.clip((across - low) / (high - low), 0, 1) * (len(marks) - 1)
    row, own = np.minimum(step.astype(int), len(marks) - 2), side % marks.shape[1]
    share = (step - row)[..., None]
    return np.moveaxis((1 - share) * marks[row, own] + share * marks[row + 1, own], -1, 0)
