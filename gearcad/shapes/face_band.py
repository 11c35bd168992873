"""A face gear's teeth as spline patches, refined until they follow the exact sections."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import make_interp_spline

from gearcad.face.envelope import Touch
from gearcad.face.sections import FaceGear, Sections
from gearcad.numerics import TURN, Reals
from gearcad.plane.outline import Role
from gearcad.shapes.solids import Patch

ON_WALL = 4e-6
"""In millimetres: how closely the band's edges keep to their cylinders, for a kernel to sew them."""
_FIRST_SPANS = {Role.ROOT: 3, Role.FILLET: 10, Role.FLANK: 8, Role.TIP: 3}
_MOST_SPANS = 96
_MOST_RADII = 72
_ROUNDS = 7
_LOWERED_TIP = 4e-3
"""In modules: the tolerance of a tip that was cut down, whose shape is a matter of choice."""


@dataclass(frozen=True)
class Band:
    """The patches of ``Crown.band``, with what each one is."""

    patches: tuple[Patch, ...]
    role: tuple[Role, ...]
    repeats: int
    """How often the same run of teeth recurs."""
    error: float
    """The greatest distance found between the patches and the tool's envelope."""

    @property
    def run(self) -> tuple[Patch, ...]:
        return self.patches[: len(self.patches) // self.repeats]

    @property
    def tooth_roles(self) -> tuple[Role, ...]:
        """Of each tooth's patches."""
        return self.role[: 5 + (Role.ROOT in self.role)]


def fit_band(gear: FaceGear, tolerance: float) -> Band:
    """Interpolate every other point of an exact grid, and judge the fit by those left out."""
    spans, knots = dict(_FIRST_SPANS), np.linspace(0, 1, 6)
    if not gear.envelope.tool.has_land:
        del spans[Role.ROOT]
    for remaining in reversed(range(_ROUNDS)):
        shares = np.sort(np.r_[knots, (knots[1:] + knots[:-1]) / 2])
        sections = gear.sections(gear.inner_radius + shares * gear.width)
        points, across, worst = {}, np.zeros(len(knots) - 1), 0.0
        for role in spans:
            while True:
                points[role], normals, allowed = _exact(sections, role, 2 * spans[role], tolerance)
                misses, off_wall = _misses(points[role], normals, shares)
                excess = max((misses / allowed)[:, ::2].max() / 0.6, off_wall / ON_WALL)
                if excess <= 1 or spans[role] == _MOST_SPANS:
                    break
                factor = np.clip(1.1 * excess**0.3, 1.2, 2.5)
                spans[role] = min(int(np.ceil(spans[role] * factor)), _MOST_SPANS)
            across = np.maximum(across, (misses / allowed)[::2, 1::2].max(axis=(0, 2)) / 0.6)
            worst = worst if role == Role.TIP else max(worst, float(misses.max()))
        if across.max() <= 1 or not remaining or len(knots) + (across > 1).sum() > _MOST_RADII:
            break
        knots = _refined(knots, across)
    return _assembled(gear, {role: grid[::2, ::2] for role, grid in points.items()}, knots, worst)


def _refined(knots: Reals, excess: Reals) -> Reals:
    """Split the spans that miss, and those that would be left much longer than a neighbour."""
    knots = np.sort(np.r_[knots, (knots[1:] + knots[:-1])[excess > 1] / 2])
    while True:
        widths = np.pad(np.diff(knots), 1, mode="edge")
        long = widths[1:-1] > 2.5 * np.minimum(widths[:-2], widths[2:])
        if not long.any():
            return knots
        knots = np.sort(np.r_[knots, (knots[1:] + knots[:-1])[long] / 2])


def _exact(
    sections: Sections, role: Role, steps: int, tolerance: float
) -> tuple[Reals, Reals, Reals]:
    """Points and normals, indexed by u, the radius and the side or tooth; and each one's tolerance."""
    envelope, even = sections.envelope, np.linspace(0, 1, steps + 1)
    if role == Role.TIP:
        place = sections.tip(even)
        points = _in_space(
            sections.radii[:, None, None], place.imag / envelope.pitch_radius, -place.real
        )
        normals = np.zeros(points.shape) + np.array([0, 0, 1])
        form = envelope.form
        heights = sections.corners.imag.reshape(len(sections.radii), -1, 2).min(axis=(0, 2))
        lowered = heights < form.addendum - 1e-6 * form.module
        allowed = np.where(lowered, max(tolerance, _LOWERED_TIP * form.module), tolerance)
    else:
        if role == Role.ROOT:
            touch = sections.root(even)
        else:
            curve = sections.flank if role == Role.FLANK else sections.fillet
            touch = _evenly(curve, even, 0.5 * envelope.form.module)
        points, normals = _in_space(touch.radius, touch.angle, touch.z), envelope.normals(touch)
        allowed = np.array(tolerance)
    return np.moveaxis(points, 2, 0), np.moveaxis(normals, 2, 0), allowed


def _evenly(curve: Callable[[Reals], Touch], even: Reals, arm: float) -> Touch:
    """Points at even steps of length plus ``arm`` times turning, so that bends get more of them."""
    shares = np.linspace(0, 1, 25)
    touch = curve(shares)
    for _ in range(2):
        normal = touch.section_normal
        turns = np.angle(normal[..., 1:] * normal[..., :-1].conj())
        steps = np.hypot(np.abs(np.diff(touch.developed)), arm * turns) + 1e-12
        progress = np.cumsum(np.concatenate([0 * steps[..., :1], steps], axis=-1), axis=-1)
        progress /= progress[..., -1:]
        rows = 2 * np.arange(progress[..., 0].size).reshape(*progress.shape[:-1], 1)
        known = np.broadcast_to(shares, progress.shape).ravel()
        shares = np.interp(rows + even, (rows + progress).ravel(), known)
        touch = curve(shares)
    return touch


def _in_space(radius: Reals, angle: Reals, z: Reals) -> Reals:
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=-1)


def _misses(points: Reals, normals: Reals, shares: Reals) -> tuple[Reals, float]:
    """The normal error at each point, and how far the edges leave their cylinders."""
    even = np.linspace(0, 1, len(points))
    along = make_interp_spline(even[::2], points[::2, ::2], 3)(even)
    fitted = make_interp_spline(shares[::2], along, 3, axis=1)(shares)
    radii = [np.hypot(each[:, [0, -1], :, 0], each[:, [0, -1], :, 1]) for each in (fitted, points)]
    return np.abs(((fitted - points) * normals).sum(axis=-1)), float(
        np.abs(radii[0] - radii[1]).max()
    )


def _assembled(gear: FaceGear, points: dict[Role, Reals], knots: Reals, error: float) -> Band:
    """The grids in their order round the gear, with neighbours sharing their edges exactly."""
    layout, run = gear.envelope.layout, gear.envelope.run
    fillets, flanks = points[Role.FILLET], points[Role.FLANK]
    fillets[-1] = flanks[0]
    grids: list[tuple[Role, Reals]] = []
    for tooth in range(run):
        left, right = 2 * tooth, 2 * tooth + 1
        if Role.ROOT in points:
            grids.append((Role.ROOT, points[Role.ROOT][:, :, tooth]))
        grids += [
            (Role.FILLET, fillets[:, :, left]),
            (Role.FLANK, flanks[:, :, left]),
            (Role.TIP, points[Role.TIP][:, :, tooth]),
            (Role.FLANK, flanks[::-1, :, right]),
            (Role.FILLET, fillets[::-1, :, right]),
        ]
    first = [_interpolated(grid, knots) for _, grid in grids]
    patches = [
        Patch(patch.poles @ _rotation(copy * TURN / layout.repeats).T, patch.knots_u, patch.knots_v)
        for copy in range(layout.repeats)
        for patch in first
    ]
    for patch, before in zip(patches, [patches[-1], *patches], strict=False):
        patch.poles[0] = before.poles[-1]
    roles = tuple(role for role, _ in grids) * layout.repeats
    return Band(tuple(patches), roles, layout.repeats, error)


def _interpolated(grid: Reals, shares: Reals) -> Patch:
    across = make_interp_spline(shares, grid, 3, axis=1)
    along = make_interp_spline(np.linspace(0, 1, len(grid)), across.c, 3, axis=1)
    return Patch(along.c, along.t, across.t)


def _rotation(angle: float) -> Reals:
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
