"""A run of face gear teeth that is its own mirror image, so that only half of it is solved."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gearcad.cutters.tool import END, GAP_CENTRE
from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.gearing.face.cutters import SpurTool
from gearcad.numerics import Points, Reals, in_space
from gearcad.pitch.curve import PitchCurve

_ALIKE = 1e-7
"""In pitches: how nearly the halves must agree. Surfaces are fitted to some 400 times as much."""
_SAMPLES_A_PITCH = 64
_ALONG_A_SIDE = np.linspace(GAP_CENTRE, END, 33)


@dataclass(frozen=True)
class RunMirror:
    """Of a ``run`` of teeth, the first ``solved`` are generated, and the rest are their images.

    That halves the work for an oval, or for any pinion with a tooth on an axis of symmetry. Where
    there is no symmetry, every tooth is solved and each method returns what it is given.
    """

    run: int
    solved: int
    pitch: float
    s: float
    angle: float
    """Where the mirror stands: along the pitch curve, and round the face gear's axis."""

    @staticmethod
    def of(
        pitch_curve: PitchCurve, pitch_radius: float, tool: SpurTool, spacing: ToothSpacing
    ) -> "RunMirror":
        run = spacing.run
        middle = spacing.start + (run - 1) / 2 * spacing.pitch
        angle = float(pitch_curve.frame(np.array(middle))[0].imag) / pitch_radius
        is_mirrored = (
            run > 1
            and _is_curve_mirrored(pitch_curve, middle, spacing)
            and _is_tool_mirrored(tool, spacing)
        )
        return RunMirror(run, (run + 1) // 2 if is_mirrored else run, spacing.pitch, middle, angle)

    def completed(self, values: Reals, image: Callable[[Reals], Reals] = np.asarray) -> Reals:
        """For the whole run, from values with the solved teeth or their sides on the last axis.

        ``image`` says what the mirror makes of a value, if it changes it.
        """
        missing = values.shape[-1] // self.solved * (self.run - self.solved)
        return np.concatenate([values, image(values[..., :missing][..., ::-1])], axis=-1)

    def completed_places(self, places: Points) -> Points:
        """The same for places s + ih along the pitch curve."""
        return self.completed(places, lambda each: 2 * self.s - each.conj())

    def completed_moments(self, s: Reals) -> Reals:
        """The same for the s at which sides are cut. The tool's tooth 0 cuts the run's last side,
        so that side's s is counted from the start of the next run."""
        s = self.completed_places(s)
        if self.solved < self.run:
            s[..., -1] -= self.run * self.pitch
        return s

    def completed_points(self, points: Reals) -> Reals:
        """The same for points in space, whose coordinates come after the sides."""
        level: Points = points[..., 0] + 1j * points[..., 1]
        level = self.completed(level, lambda each: each.conj() * np.exp(2j * self.angle))
        return in_space(level, self.completed(points[..., 2]))


def _is_curve_mirrored(curve: PitchCurve, middle: float, spacing: ToothSpacing) -> bool:
    """Whether the unrolled pitch curve is the same both ways from s = ``middle``."""
    way = np.linspace(0, spacing.run * spacing.pitch / 2, _SAMPLES_A_PITCH * spacing.run // 2)
    (before, after), (arriving, leaving), _ = curve.frame(middle + np.array([-way, way]))
    apart = np.abs((after - after[0]) - (before - before[0]).conj()).max() / spacing.pitch
    return bool(max(apart, np.abs(leaving + arriving.conj()).max()) < _ALIKE)


def _is_tool_mirrored(tool: SpurTool, spacing: ToothSpacing) -> bool:
    """Whether its teeth are the same both ways from tooth 0, each seen from its own middle."""
    count = 2 * spacing.run
    side = np.arange(count)
    points = tool.profile(side.repeat(len(_ALONG_A_SIDE)), np.tile(_ALONG_A_SIDE, count))[0]
    middle, tangent, _ = tool.frame(spacing.gaps[side // 2, None])
    seen = (points.reshape(count, -1) - middle) * tangent.conj()
    return bool(np.abs(seen + seen[(1 - side) % count].conj()).max() < _ALIKE * spacing.pitch)
