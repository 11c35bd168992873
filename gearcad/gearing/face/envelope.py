"""The envelope of a spur tool on a face gear: every side at every radius, exact and untrimmed."""

from dataclasses import dataclass, field

import numpy as np

from gearcad.cutters.tool import FILLET
from gearcad.cutters.tooth_form import ToothForm, ToothSpacing
from gearcad.errors import ConvergenceError
from gearcad.gearing.face.cutters import SpurTool, ToolPoints
from gearcad.gearing.face.generating_motion import GeneratingMotion
from gearcad.gearing.face.meshing import solve_meshing
from gearcad.gearing.face.mirror import RunMirror
from gearcad.numerics import TURN, Indices, Mask, Points, Reals, dot, unit
from gearcad.pitch.curve import PitchCurve

_MOST_STEPS = 60
_NORMAL_TOLERANCE = 1e-9
"""In radians."""


@dataclass(frozen=True)
class Crowning:
    """Flanks eased by a parabola: by nothing midway between two radii, and by ``depth`` at both."""

    depth: float = 0.0
    inner_radius: float = 0.0
    outer_radius: float = 1.0

    def at(self, radius: Reals) -> tuple[Reals, Reals]:
        """The easing, and its slope along the radius."""
        half = (self.outer_radius - self.inner_radius) / 2
        offset = (radius - self.inner_radius) / half - 1
        return self.depth * offset**2, 2 * self.depth * offset / half


@dataclass(frozen=True)
class ContactPoints:
    """Points of the face gear, each with the moment at which the tool leaves it."""

    radius: Reals
    angle: Reals
    z: Reals
    normal: Points
    """Out of the metal, in the tool's plane −z + iy."""
    s: Reals
    turned: Reals
    """The face gear's rotation ξ at that moment."""
    found: Mask
    """False where the meshing equation has no solution."""

    @property
    def developed(self) -> Points:
        """On the point's own cylinder, unrolled: −z + iρθ."""
        return -self.z + 1j * self.radius * self.angle

    @property
    def section_normal(self) -> Points:
        """The unit normal of the section, unrolled in the same way."""
        return unit(self.normal.real + 1j * self.normal.imag * np.cos(self.angle - self.turned))

    def rising(self, side: Indices) -> Points:
        """The unit tangent of the section, towards the tip."""
        return 1j * (2 * (side % 2) - 1) * self.section_normal

    def advances(self, side: Indices) -> Reals:
        """About twice how far each chord along the last axis leads towards the tip."""
        rising = self.rising(side)
        return dot(np.diff(self.developed), rising[..., 1:] + rising[..., :-1])


@dataclass(frozen=True)
class FaceEnvelope:
    """The tooth surfaces that the tool generates, as functions of the radius and of the tool's u.

    Side 2k of tooth k faces clockwise, and side 2k + 1 anticlockwise.
    Of the face gear's teeth, only the first run is generated.
    """

    motion: GeneratingMotion
    form: ToothForm
    crowning: Crowning = Crowning()
    _surveys: dict[bytes, ToolPoints] = field(default_factory=dict, repr=False, compare=False)

    @property
    def pitch_curve(self) -> PitchCurve:
        return self.motion.pitch_curve

    @property
    def pitch_radius(self) -> float:
        return self.motion.pitch_radius

    @property
    def tool(self) -> SpurTool:
        return self.motion.tool

    @property
    def spacing(self) -> ToothSpacing:
        return self.motion.spacing

    @property
    def run(self) -> int:
        """How many teeth differ from one another."""
        return self.spacing.run

    @property
    def mirror(self) -> RunMirror:
        return self.motion.mirror

    def at(
        self, side: Indices, radius: Reals, u: Reals, near: Reals | None = None
    ) -> ContactPoints:
        """What the tool's point u leaves on each cylinder. ``near`` is a guess at its s."""
        return self.left_by(side, radius, self.tool_points(side, u), near)

    def tool_points(self, side: Indices, u: Reals) -> ToolPoints:
        """The tool's profile, for these sides of the face gear."""
        own, u = np.broadcast_arrays((side + 1) % (2 * self.run), u)
        point, normal, s = self.tool.profile(own.ravel(), u.ravel())
        return point.reshape(u.shape), normal.reshape(u.shape), s.reshape(u.shape)

    def along_every_side(self, u: Reals) -> ToolPoints:
        """`tool_points` in a row for each side of the run. They are kept, to serve any radius."""
        if (key := u.tobytes()) not in self._surveys:
            self._surveys[key] = self.tool_points(np.arange(2 * self.run)[:, None], u)
        return self._surveys[key]

    def left_by(
        self, side: Indices, radius: Reals, tool: ToolPoints, near: Reals | None = None
    ) -> ContactPoints:
        """The same as `at`, for points of the tool that are known already."""
        point, normal, guess = tool
        if self.crowning.depth:
            point = point - self.crowning.at(radius)[0] * normal
        guess = guess if near is None else near
        s, found, pose = solve_meshing(self.motion, point, normal, radius, guess)
        lap, radius = (side + 1) // (2 * self.run), np.full(s.shape, radius)
        offset, normal = pose.offset(point), normal * pose.turn
        return self._contact(pose.pitch_point, offset, normal, radius, s, lap, found)

    def round_at(self, side: Indices, radius: Reals, s: Reals) -> ContactPoints:
        """What the tool's round leaves when s has rolled, at radii where its centre loops.

        There u may turn back on the fillet, while s goes steadily on.
        """
        lap, centre, size = self._round(side, radius)
        pose = self.motion.pose(s)
        pitch_point, offset, lead = pose.pitch_point, pose.offset(centre), pose.lead
        normal = unit(-offset)
        for _ in range(_MOST_STEPS):  # The meshing equation, solved for the round's normal.
            x = np.sqrt(np.maximum(radius**2 - (offset - size * normal).imag ** 2, 0))
            normal, before = unit(lead * (x - self.pitch_radius) - offset), normal
            if not (np.abs(normal - before) > _NORMAL_TOLERANCE).any():
                break
        else:
            raise ConvergenceError.of("a face gear's undercut fillet")
        radius, found = radius + 0 * s, np.ones(offset.shape, bool)
        return self._contact(pitch_point, offset - size * normal, normal, radius, s, lap, found)

    def round_gap(self, side: Indices, radius: Reals, angle: Reals, z: Reals, s: Reals) -> Reals:
        """How far points of the face gear are outside the tool's round when s has rolled."""
        lap, centre, size = self._round(side, radius)
        pose = self.motion.pose(s)
        y = radius * np.sin(angle - self._turned(pose.pitch_point, lap))
        return np.abs(-z + 1j * y - pose.pitch_point.real - pose.offset(centre)) - size

    def foot(self, side: Indices, contact: ContactPoints) -> tuple[Reals, Reals]:
        """The s of each point's foot on the pitch curve, and its height above that curve."""
        near = self.spacing.start + (side / 2 - 0.25) * self.spacing.pitch
        place = -contact.z + 1j * self.pitch_radius * contact.angle
        return self.motion.tabulated_curve.locate(place, near + 0 * contact.z, rough=True)

    def normals(self, contact: ContactPoints) -> Reals:
        """The surface's outward unit normals in the face gear's frame, along a new last axis."""
        across, slope = contact.normal.imag, self.crowning.at(contact.radius)[1]
        x, y = -across * np.sin(contact.turned), across * np.cos(contact.turned)
        if self.crowning.depth:
            x, y = x + slope * np.cos(contact.angle), y + slope * np.sin(contact.angle)
        z = -contact.normal.real
        size = np.sqrt(x * x + y * y + z * z)
        return np.stack([x / size, y / size, z / size], axis=-1)

    def _round(self, side: Indices, radius: Reals) -> tuple[Indices, Points, Reals]:
        lap, own = np.divmod(side + 1, 2 * self.run)
        point, normal, _ = self.tool.profile(own.ravel(), np.full(own.size, FILLET))
        size = self.tool.tip_radius(own)
        centre = point.reshape(own.shape) + size * normal.reshape(own.shape)
        return lap, centre, size + self.crowning.at(radius)[0]

    def _turned(self, pitch_point: Points, lap: Indices) -> Reals:
        return pitch_point.imag / self.pitch_radius + lap * (TURN / self.spacing.repeats)

    def _contact(
        self,
        pitch_point: Points,
        offset: Points,
        normal: Points,
        radius: Reals,
        s: Reals,
        lap: Indices,
        found: Mask,
    ) -> ContactPoints:
        """The face gear's point at ``offset`` from the pitch point, so many runs further round."""
        turned = self._turned(pitch_point, lap)
        angle = turned + np.arcsin(np.clip(offset.imag / radius, -1, 1))
        return ContactPoints(radius, angle, -(pitch_point + offset).real, normal, s, turned, found)
