"""A face gear's teeth as spline patches, refined until they follow the exact sections."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import make_interp_spline

from gearcad.gearing.face.grids import ExactGrids
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.geometry.outline import Role
from gearcad.numerics import TURN, Reals, expand
from gearcad.parts.solids import Patch

ON_WALL = 4e-6
"""In millimetres: how closely the band's edges keep to their cylinders, so that they sew."""
_FIRST_SPANS = {Role.ROOT: 3, Role.FILLET: 10, Role.FLANK: 8, Role.TIP: 3}
_MOST_KNOTS = 72
"""In each direction of a patch. Only a crease needs more, and that error is reported."""
_SHARE = 0.55
"""Of the tolerance, for each of the two directions."""
_ROUNDS = 6
_LOWERED_TIP = 4e-3
"""In modules: the tolerance of a tip that was cut down, whose shape is a matter of choice."""
_EVERY, _CLOCKWISE, _ANTICLOCKWISE = slice(None), slice(0, None, 2), slice(1, None, 2)
_TOOTH = (
    (Role.ROOT, _EVERY, False),
    (Role.FILLET, _CLOCKWISE, False),
    (Role.FLANK, _CLOCKWISE, False),
    (Role.TIP, _EVERY, False),
    (Role.FLANK, _ANTICLOCKWISE, True),
    (Role.FILLET, _ANTICLOCKWISE, True),
)
"""A tooth's patches in turn: the role, the columns of its grid, and whether it falls."""


@dataclass(frozen=True)
class ToothSurfaces:
    """The patches of ``BandedRing.band``, with what each one is."""

    patches: tuple[Patch, ...]
    role: tuple[Role, ...]
    repeats: int
    """How often the same run of teeth recurs."""
    error: float
    """The greatest distance found between the patches and the tool's envelope."""
    proud: float
    """The most by which they were found to stand out of it, where the pinion has to pass."""

    @property
    def run(self) -> tuple[Patch, ...]:
        return self.patches[: len(self.patches) // self.repeats]

    @property
    def tooth_roles(self) -> tuple[Role, ...]:
        """Of each tooth's patches."""
        return self.role[: 5 + (Role.ROOT in self.role)]


def fit_surfaces(gear: FaceGear, tolerance: float) -> ToothSurfaces:
    """Interpolate every other point of an exact grid, and judge the fit by those left out.

    Raises `FlankLostError` if a tooth has no flank at one of the grid's radii.
    """
    along = {role: np.linspace(0, 1, spans + 1) for role, spans in _FIRST_SPANS.items()}
    across = np.linspace(0, 1, 6)
    if not gear.envelope.tool.has_land:
        del along[Role.ROOT]
    exact = ExactGrids(gear)
    judged: dict[tuple[Role, int, int], tuple[Reals, Reals, Reals]] = {}
    for remaining in reversed(range(_ROUNDS)):
        v = _with_middles(across)
        v_weights = _weights(v)
        grids, excess_across, settled = {}, np.zeros(len(across) - 1), True
        worst = proud = 0.0
        for role, knots in along.items():
            u = _with_middles(knots)
            if (size := (role, len(u), len(v))) not in judged:
                points, normals = exact.grid(role, u, v)
                judged[size] = (
                    points[::2, ::2].copy(),
                    *_misses(points, normals, _weights(u), v_weights),
                )
            interpolated, outward, off_wall = judged[size]
            grids[role], misses = (knots, interpolated), np.abs(outward)
            if role != Role.TIP:
                worst, proud = max(worst, float(misses.max())), max(proud, float(outward.max()))
            excess = misses / (
                _SHARE * (_tip_tolerances(exact, tolerance) if role == Role.TIP else tolerance)
            )
            excess_across = np.maximum(excess_across, excess[::2, 1::2].max(axis=(0, 2)))
            along[role] = _refined(
                knots, np.maximum(excess[:, ::2].max(axis=(1, 2)), off_wall / ON_WALL)[1::2]
            )
            settled &= len(along[role]) == len(knots)
        finer = _refined(across, excess_across)
        if not remaining or (settled and len(finer) == len(across)):
            break
        across = finer
    return _assembled(gear, grids, across, max(worst, exact.error), proud)


def _tip_tolerances(exact: ExactGrids, tolerance: float) -> Reals:
    form = exact.gear.envelope.form
    lowered = exact.lowest_tips < form.addendum - 1e-6 * form.module
    return np.where(lowered, max(tolerance, _LOWERED_TIP * form.module), tolerance)


def _with_middles(knots: Reals) -> Reals:
    return np.sort(np.r_[knots, (knots[1:] + knots[:-1]) / 2])


def _refined(knots: Reals, excess: Reals) -> Reals:
    """Split the spans that miss, and those that would be left much longer than a neighbour."""
    if (room := _MOST_KNOTS - len(knots)) < (excess > 1).sum():  # Then only halve the worst.
        excess = 2.0 * (np.argsort(np.argsort(-excess)) < room)
    span, place = expand(1 + (excess > 1) + 2 * (excess > 14))
    knots = np.r_[knots[span] + place * (np.diff(knots) / np.bincount(span))[span], 1]
    while True:
        widths = np.pad(np.diff(knots), 1, mode="edge")
        long = widths[1:-1] > 3.1 * np.minimum(widths[:-2], widths[2:])
        if not long.any():
            return knots
        knots = np.sort(np.r_[knots, (knots[1:] + knots[:-1])[long] / 2])


def _weights(t: Reals) -> Reals:
    """The matrix that takes values at every other t to their spline's values at each."""
    return np.asarray(make_interp_spline(t[::2], np.eye(len(t[::2])), 3)(t))


def _misses(points: Reals, normals: Reals, along: Reals, across: Reals) -> tuple[Reals, Reals]:
    """The outward error at each point, and at each u how far the edges leave their cylinders."""
    sections = along @ points[::2, ::2].reshape(along.shape[1], -1)
    fitted = (across @ sections.reshape(len(along), across.shape[1], -1)).reshape(points.shape)
    radii = [np.linalg.norm(each[:, [0, -1], :, :2], axis=-1) for each in (fitted, points)]
    misses = np.einsum("...k,...k", fitted - points, normals)
    return misses, np.abs(radii[0] - radii[1]).max(axis=(1, 2))


def _assembled(
    gear: FaceGear, grids: dict[Role, tuple[Reals, Reals]], v: Reals, error: float, proud: float
) -> ToothSurfaces:
    """The grids in their order round the gear, with neighbours sharing their edges exactly."""
    spacing = gear.envelope.spacing
    for role in (Role.FILLET, Role.FLANK):
        grids[role] = grids[role][0], gear.envelope.mirror.completed_points(grids[role][1])
    grids[Role.FILLET][1][-1] = grids[Role.FLANK][1][0]
    pieces = [
        (role, _interpolated(grids[role][0], v, grids[role][1][:, :, columns], falls))
        for role, columns, falls in _TOOTH
        if role in grids
    ]
    roles = [role for role, _ in pieces] * gear.envelope.run
    first = [patches[tooth] for tooth in range(gear.envelope.run) for _, patches in pieces]
    rotations = [_rotation(copy * TURN / spacing.repeats).T for copy in range(spacing.repeats)]
    patches = [
        replace(patch, poles=(patch.poles.reshape(-1, 3) @ rotation).reshape(patch.poles.shape))
        for rotation in rotations
        for patch in first
    ]
    for patch, before in zip(patches, [patches[-1], *patches], strict=False):
        patch.poles[0] = before.poles[-1]
    every_role = tuple(roles) * spacing.repeats
    return ToothSurfaces(tuple(patches), every_role, spacing.repeats, error, proud)


def _interpolated(u: Reals, v: Reals, grids: Reals, falls: bool) -> list[Patch]:
    """A patch for each tooth. One that ``falls`` runs through its grid against u."""
    u, grids = (1 - u[::-1], grids[::-1]) if falls else (u, grids)
    along, across = (make_interp_spline(t, np.eye(len(t)), 3) for t in (u, v))
    sections = (along.c @ grids.reshape(len(u), -1)).reshape(len(u), len(v), -1)
    poles = (across.c @ sections).reshape(grids.shape)
    return [Patch(each, along.t, across.t) for each in np.moveaxis(poles, 2, 0).copy()]


def _rotation(angle: float) -> Reals:
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
