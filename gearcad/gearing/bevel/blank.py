"""A bevel gear as a blank: its flat back and front, and a plan of it from the apex.

Its Z axis points to the apex, and its back is z = 0, so that apex lies at the mounting distance.
All its metal stays inside the cone of its teeth, and so only teeth can meet the other gear.
"""

import math
from dataclasses import replace

import numpy as np
import shapely

from gearcad.design.body import Body
from gearcad.errors import DesignError, millimetres
from gearcad.gearing.bevel.band import Band
from gearcad.gearing.bevel.generate import ConeGear
from gearcad.geometry.outline import Outline
from gearcad.numerics import Reals, columns
from gearcad.parts.bevel_faces import boss_arcs, flat_outline
from gearcad.parts.blanks import curve_drawing
from gearcad.parts.part import Blank, Drawing, GuideLine
from gearcad.parts.solids import BevelBody
from gearcad.teeth.backing import DEFAULT_RIM

_STEP = 0.25
"""In modules: how far both flats stay below the deepest root, so that each end of the teeth is one
face. That is more than any print allowance."""
_LEAST_FRONT = 0.5
"""Of the radius that it could have: a thinner web would make the front too small to be of use."""
_BOSS_SHARE = 0.35, 0.95
"""The least and the greatest radius of a sector's boss, over that of its front."""


def bevel_blank(
    gear: ConeGear, band: Band, body: Body, section: str, width: float, allowance: float
) -> Blank:
    """Errors name the keys of the table ``section``. A print ``allowance`` moves no flat."""
    sphere, module = gear.sphere, gear.form.module
    outer, inner = sphere.radius, sphere.radius - width
    heights = 1j * (-gear.form.dedendum + allowance)
    s = np.linspace(*gear.spacing.extent, 4 * gear.spacing.count + 720)
    root = float(sphere.polar_angle(gear.pitch_curve.place(s, heights)).min())
    flat = root - _STEP * module / outer
    apex = _mounting_distance(body, section, module, (inner, outer), root, flat)
    top = _web(body, section, apex, inner, flat)
    solid = BevelBody(band.patches(inner / outer, apex), band.halfway, apex, inner, outer, 0, top)
    if not gear.spacing.closed:
        least, most = (share * solid.flat_radii[0] for share in _BOSS_SHARE)
        needed = body.central_reach() + 1.5 * (body.least_wall(module) + 1.01 * allowance)
        solid = replace(solid, boss=min(max(least, needed), most))
    front, back = (
        shapely.Polygon(columns(flat_outline(solid, end).flatten(1e-4 * module))) for end in (0, -1)
    )
    mark = complex(*sphere.lifted(gear.pitch_curve.frame(np.zeros(1))[0])[0, :2])
    drawing, form = _drawing(gear, band, solid, mark), gear.backing.form
    return Blank(
        gear.name, gear.spacing.count, module, solid, front, mark, drawing, form, hub_seat=back
    )


def _mounting_distance(
    body: Body, section: str, module: float, radii: tuple[float, float], root: float, flat: float
) -> float:
    """From the apex to the back, which lies a rim behind the inner end of the deepest root.

    ``root`` is the cone angle of that root, and ``flat`` the widest that a flat may have.
    """
    inner, outer = radii
    nearest = outer * math.cos(flat)
    furthest = math.sqrt(outer**2 - (inner * math.sin(flat)) ** 2)
    least, most = (each - inner * math.cos(root) for each in (nearest, furthest))
    if body.rim and not least <= body.rim <= most:
        cause = (
            f"at the teeth's inner end, the back can lie {least:.4g} to {most:.4g} mm behind "
            "the roots. A hub can take it further back."
        )
        size = least + (most - least) * (0.1 if body.rim < least else 0.9)
        raise DesignError(f"{section}.rim", cause, {f"{section}.rim": millimetres(size, 4)})
    if body.rim:
        return inner * math.cos(root) + body.rim
    # A figure that a shop can work to, if there is one in reach.
    wanted = inner * math.cos(root) + min(max(DEFAULT_RIM * module, least), (least + most) / 2)
    steps = 10.0 ** math.floor(math.log10(module)) * np.array([1, 0.5, 0.1, 0.01])
    rounded = (np.ceil(wanted / steps) * steps).round(9)
    return float(next(iter(rounded[rounded <= (wanted + furthest) / 2]), wanted))


def _web(body: Body, section: str, apex: float, inner: float, flat: float) -> float:
    """The thickness between the flats. Unless it is given, the front nearly reaches the roots."""
    most = apex - inner * math.cos(flat)
    least = max(apex - inner * math.sqrt(1 - (_LEAST_FRONT * math.sin(flat)) ** 2), most / 10)
    if body.web and not least <= body.web <= most:
        cause = (
            f"between its back and its front, this gear can be {least:.4g} to {most:.4g} mm thick."
        )
        size = least + (most - least) * (0.1 if body.web < least else 0.9)
        raise DesignError(f"{section}.web", cause, {f"{section}.web": millimetres(size, 4)})
    return body.web or most


def _drawing(gear: ConeGear, band: Band, solid: BevelBody, mark: complex) -> Drawing:
    """Both ends of the teeth, the front, and the pitch curve at the outer end."""

    def plan(spans: Reals) -> Outline:
        curves = np.full(len(band.role), np.nan)
        teeth = Outline(spans[..., :2] @ [1, 1j], band.first, band.role, band.tooth, curves)
        if not (boss := boss_arcs(solid)):
            return teeth
        gaps = (teeth.spans[-1, 3], boss.spans[0, 0]), (boss.spans[-1, 3], teeth.spans[0, 0])
        return Outline.join([teeth, Outline.of_arcs(gaps[0]), boss, Outline.of_arcs(gaps[1])])

    curve, taper = gear.pitch_curve, solid.inner_radius / solid.outer_radius
    pitch = gear.sphere.lifted(curve.polyline(max(24, 720 // curve.lobes)))[:, :2] @ [1, 1j]
    return {
        "PLAN": (plan(band.spans), plan(taper * band.spans), flat_outline(solid, 0)),
        **curve_drawing(pitch, curve.closed, True, abs(mark)),
        "MARK": (GuideLine(mark * np.array([1, taper])),),
    }
