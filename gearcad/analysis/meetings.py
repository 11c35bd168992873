"""The stresses in each meeting of two teeth, as the mechanism runs."""

import math
from dataclasses import dataclass

import numpy as np

from gearcad.analysis import iso6336
from gearcad.analysis.contacts import Contacts
from gearcad.analysis.roots import EXTERNAL, INTERNAL, ToothProfiles, root_forms
from gearcad.numerics import Indices, Reals, expand
from gearcad.pitch.curve import STRAIGHT
from gearcad.pitch.pair import PitchPair

_MOMENTS = 5
"""At which the torque is looked at, while one pair of teeth carries it alone."""
_MOST_MEETINGS = 12_000


@dataclass(frozen=True, kw_only=True)
class RatedMesh:
    """What a rating needs to know of a mesh, besides its load."""

    contacts: Contacts
    profiles: tuple[ToothProfiles, ToothProfiles]
    pair: PitchPair
    width: float
    helix_angle: float
    base_helix_angle: float
    """Both are in radians."""
    overlap: float
    """ε_β."""
    elasticity: float


@dataclass(frozen=True)
class Meetings:
    """A row for each time that a pair of flanks goes through the mesh.

    ``tooth``, ``side``, ``root`` and ``single_pair`` have a column for each gear, the driver first.
    Stresses are for a force of 1 N on the line of action. The root's grows with the force, and the
    flank's with its square root.
    """

    tooth: Indices
    side: Indices
    """0 for the side of the tooth that lies clockwise."""
    facing: Indices
    s: Reals
    force: Reals
    """For each Nm on the mesh's driver, at each s: a few moments of single contact."""
    root: Reals
    nominal_contact: Reals
    single_pair: Reals
    """Z_B and Z_D."""


def meetings_of(mesh: RatedMesh, first: float, last: float) -> Meetings:
    """Every meeting of two flanks while the length rolled goes from ``first`` to ``last``."""
    contacts, paths = mesh.contacts, mesh.contacts.paths
    every = np.arange(len(paths.start))[:, None]
    # One pair carries alone from when the last lets go until the next takes hold.
    ends = np.c_[paths.end - contacts.pitch, paths.start + contacts.pitch]
    ends = ends.clip(paths.start[:, None], paths.end[:, None])
    s = np.linspace(ends[:, 0], ends[:, 1], _MOMENTS).T
    height, curvature = paths.at(paths.height, every, ends), paths.at(paths.curvature, every, ends)
    inner = np.take_along_axis(curvature, height.argmin(axis=1), 1)
    driver_velocity = paths.at(paths.velocity, every, s)[..., 0, :]
    along = (paths.at(paths.normal, every, s) * driver_velocity).sum(axis=-1)
    single_pair = iso6336.single_pair_factor(inner, paths.pitch_curvature[:, None], mesh.overlap)
    path, offset = _laps(contacts, first, last)
    crossing, s = paths.crossing[path] + offset, s[path] + offset[:, None]
    if mesh.pair.has_ends:
        s = s.clip(first, last)
    lever = np.abs(along[path]) * mesh.pair.speed(mesh.pair.angle_at(s))
    base = mesh.base_helix_angle
    nominal = iso6336.nominal_contact_stress(
        1 / mesh.width,
        paths.pitch_curvature,
        mesh.elasticity,
        paths.contact_ratio,
        mesh.overlap,
        (mesh.helix_angle, base),
    )
    highest = height.max(axis=1)[path]
    tooth, side, root = np.stack(
        [_roots(mesh, k, crossing, highest[:, k]) for k in (0, 1)], axis=-1
    )
    return Meetings(
        tooth=tooth.astype(int),
        side=side.astype(int),
        facing=paths.facing[path],
        s=s,
        force=1e3 * math.cos(base) / lever,
        root=root,
        nominal_contact=nominal[path],
        single_pair=single_pair[path],
    )


def _laps(contacts: Contacts, first: float, last: float) -> tuple[Indices, Reals]:
    """Each path that is met, as often as it is, with the length by which it is then moved on."""
    paths, period = contacts.paths, contacts.length
    if not contacts.repeats:
        path = np.flatnonzero((paths.end > first) & (paths.start < last))
        return path, np.zeros(len(path))
    earliest = np.ceil((first - paths.end) / period)
    counts = np.maximum(np.floor((last - paths.start) / period) - earliest + 1, 0).astype(int)
    path, lap = expand(counts)
    return path, (earliest[path] + lap) * period


def longest_rated(contacts: Contacts) -> float:
    """The length rolled beyond which further meetings would take too long."""
    return _MOST_MEETINGS / len(contacts.paths.start) * contacts.length


def _roots(mesh: RatedMesh, gear: int, crossing: Reals, height: Reals) -> Reals:
    """Rows of the tooth, its side and its root's stress, for flanks that are loaded at a height."""
    profiles, curve = mesh.profiles[gear], mesh.pair.curves[gear]
    centres = profiles.centres
    if curve.closed:
        centres = np.r_[centres, centres[0] + curve.length]
        crossing = centres[0] + (crossing - centres[0]) % curve.length
    tooth = np.searchsorted((centres[1:] + centres[:-1]) / 2, crossing)
    is_later = (crossing > centres[tooth]).astype(int)
    tooth %= len(profiles.centres)
    # Most meetings are alike, and each kind is measured once.
    kinds = (2 * (tooth % len(profiles.points)) + is_later) + 1j * height
    _, first, kind = np.unique(kinds, return_index=True, return_inverse=True)
    # The standard's F_t / cos α_n is the normal force times the cosine of the helix.
    line_load = math.cos(mesh.helix_angle) / (mesh.width * math.cos(mesh.base_helix_angle))

    def stress_at(tangent: float) -> Reals:
        loaded = tooth[first], is_later[first], height[first]
        forms = root_forms(profiles, *loaded, mesh.helix_angle, tangent)
        return iso6336.nominal_root_stress(line_load, forms, mesh.overlap, mesh.helix_angle)

    # A tooth in a hollow is between a rack's and a ring's, and takes the worse of their sections.
    stress = stress_at(EXTERNAL)
    is_hollow = profiles.curvature[tooth[first] % len(profiles.points)] * curve.size < -STRAIGHT
    if is_hollow.any():
        stress = np.maximum(stress, stress_at(INTERNAL) * is_hollow)
    return np.array([tooth, is_later ^ (curve.side < 0), stress[kind]])
