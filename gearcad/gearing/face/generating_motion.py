"""How the tool rolls on the face gear's unrolled pitch curve, tabulated for quick look-up."""

from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from gearcad.cutters.tooth_form import ToothSpacing
from gearcad.gearing.face.cubic_table import CubicTable
from gearcad.gearing.face.cutters import SpurTool
from gearcad.gearing.face.mirror import RunMirror
from gearcad.numerics import Function, Points, Reals
from gearcad.pitch.curve import Frame, PitchCurve

_CELLS_A_PITCH = 128
_SPARE_PITCHES = 4
"""With the pinion's greatest radius: how far the tables run on beyond the first and last tooth."""
_TOLERANCE = 1e-10
"""As a share of the pinion's size, like that of the pitch curves themselves."""
_CURVATURE_TOLERANCE = 1e-7
"""The same for what depends on curvatures, which the pitch curves hold to only five digits."""
_FLATTEST = 0.7
"""Over the pinion's greatest radius: the least curvature that a tool's size is reckoned from."""
_LEAD_ROW = 4
_FEW = 400
"""For fewer points, a pitch curve's own polynomials are quicker than a table."""


@dataclass(frozen=True)
class Pose:
    """The tool at some moments, in the plane −z + iy."""

    turn: Points
    arm: Points
    """From the tool's axis to the pitch point."""
    lead: Reals
    """The face gear's rotation for a radian of the tool against it: (dξ/ds) / K."""
    pitch_point: Points
    """On the unrolled pitch curve, as −z + iRξ."""

    @staticmethod
    def of(state: Reals) -> "Pose":
        """From the rows of `GeneratingMotion.states`."""
        return Pose(_paired(state[:2]), _paired(state[2:4]), state[4], _paired(state[5:]))

    def offset(self, point: Points) -> Points:
        """d: from the pitch point to a point that is given in the tool's own frame."""
        return point * self.turn - self.arm

    def on_tool(self, offset: Points) -> Points:
        """The inverse of `offset`."""
        return (offset + self.arm) * self.turn.conj()


@dataclass(frozen=True)
class _TabulatedCurve(PitchCurve):
    """A pitch curve that is looked up in a table of its frames."""

    frames: CubicTable = field(kw_only=True)

    def frame(self, s: Reals) -> Frame:
        if np.size(s) < _FEW:
            return super().frame(s)
        rows = self.frames.values(s.ravel()).reshape(-1, *s.shape)
        return _paired(rows[:2]), _paired(rows[2:4]), rows[4]


@dataclass(frozen=True)
class GeneratingMotion:
    """By the length s that has rolled. ``spacing`` has the face gear's teeth."""

    pitch_curve: PitchCurve
    pitch_radius: float
    tool: SpurTool
    spacing: ToothSpacing

    def pose(self, s: Reals) -> Pose:
        return Pose.of(self.states.values(s.ravel()).reshape(-1, *s.shape))

    @cached_property
    def mirror(self) -> RunMirror:
        return RunMirror.of(self.pitch_curve, self.pitch_radius, self.tool, self.spacing)

    @cached_property
    def states(self) -> CubicTable:
        """The fields of a `Pose` in their order, with two rows for each complex one."""

        def exact(s: Reals) -> Reals:
            on_tool, tool_tangent, tool_bend = self.tool.frame(s)
            point, tangent, bend = self.pitch_curve.frame(s)
            turn = tangent * tool_tangent.conj()
            arm, lead = on_tool * turn, tangent.imag / (self.pitch_radius * (tool_bend + bend))
            return np.array(
                [turn.real, turn.imag, arm.real, arm.imag, lead, point.real, point.imag]
            )

        length = _TOLERANCE * self.pitch_curve.size
        return self._table(
            exact, _TOLERANCE, _TOLERANCE, length, length, _CURVATURE_TOLERANCE, length, length
        )

    @cached_property
    def meshing_states(self) -> CubicTable:
        """Without the pitch point, which the equation of meshing has no need of."""
        return self.states.first_rows(_LEAD_ROW + 1)

    @cached_property
    def tabulated_curve(self) -> PitchCurve:
        """The same as ``pitch_curve``, but quicker along the first run of teeth."""
        curve, length = self.pitch_curve, _TOLERANCE * self.pitch_curve.size

        def exact(s: Reals) -> Reals:
            point, tangent, curvature = curve.frame(s)
            return np.array([point.real, point.imag, tangent.real, tangent.imag, curvature])

        bend = _CURVATURE_TOLERANCE / curve.size
        frames = self._table(exact, length, length, _TOLERANCE, _TOLERANCE, bend)
        return _TabulatedCurve(
            *(getattr(curve, each.name) for each in fields(curve)), frames=frames
        )

    def tool_size(self, s: Reals) -> Reals:
        """The radius of the tool's pitch curve, or about the pinion's own where that is flat."""
        return 1 / np.maximum(np.abs(self.tool.frame(s)[2]), _FLATTEST / self.pitch_curve.size)

    @cached_property
    def least_tool_size(self) -> float:
        return float(self.tool_size(self.pitch_curve.curvature_samples[0]).min())

    @cached_property
    def has_steady_lead(self) -> bool:
        """Whether it changes no faster than the pinion's own can, which is r / R.

        A shaper's follows the curvature, and leaps or wavers wherever that does.
        """
        return bool(np.abs(self.states.cubics[1, _LEAD_ROW]).max() * self.pitch_radius < 1)

    def _table(self, exact: Function, *within: float) -> CubicTable:
        start, pitch = self.spacing.start, self.spacing.pitch
        spare = _SPARE_PITCHES * pitch + self.pitch_curve.size
        extent = start - spare, start + self.spacing.run * pitch + spare
        return CubicTable.of(exact, extent, pitch / _CELLS_A_PITCH, np.array(within))


def _paired(rows: Reals) -> Points:
    points = np.empty(rows.shape[1:], complex)
    points.real, points.imag = rows
    return points
