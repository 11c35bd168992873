"""A face gear as a blank: its solid, and a drawing of its plan and its unrolled sections."""

import numpy as np
import shapely
from scipy.interpolate import BSpline

from gearcad.design.body import Body, BodyForm
from gearcad.errors import DesignError, millimetres
from gearcad.gearing.face.patch_grids import basis, patch_grids
from gearcad.gearing.face.surfaces import ToothSurfaces
from gearcad.gearing.face.tooth_sections import FaceGear
from gearcad.geometry.fit import fit_outline, weld
from gearcad.geometry.outline import Outline, Role
from gearcad.numerics import TURN, Indices, Points, Reals, unit
from gearcad.parts.blanks import centre_cross
from gearcad.parts.part import Blank, Drawing, GuideLine, Note
from gearcad.parts.solids import BandedRing
from gearcad.teeth.backing import DEFAULT_RIM

FORM = BodyForm("face gear")
WEB_STEP = 0.05
"""In modules: how far a web stays below the deepest root, so that the inner wall is one face."""
_WITHOUT_WEB = {"web", "rim", "width", "density"}
_SECTIONS = {"INNER": 0.0, "MIDDLE": 0.5, "OUTER": 1.0}


def face_blank(
    name: str, gear: FaceGear, band: ToothSurfaces, body: Body, tolerance: float
) -> Blank:
    """In its own frame. ``tolerance`` is for the drawing."""
    envelope, probes = gear.envelope, np.linspace(0, 1, 17)
    module = envelope.form.module
    lowest = min(
        float(patch_grids(band.run[piece :: len(band.tooth_roles)], probes, probes)[..., 2].min())
        for piece, role in enumerate(band.tooth_roles)
        if role in (Role.ROOT, Role.FILLET)
    )
    rim, web = _rim_and_web(body, module)
    bottom = lowest - rim
    web_top = None if web is None else bottom + web
    ring_solid = BandedRing(band.patches, gear.inner_radius, gear.outer_radius, bottom, web_top)
    disc = shapely.Point(0, 0).buffer(gear.inner_radius, quad_segs=180)
    core = shapely.Polygon() if web is None else disc
    mark, drawing = complex(envelope.pitch_radius), _drawing(gear, band, bottom, tolerance)
    return Blank(name, envelope.spacing.count, module, ring_solid, core, mark, drawing, FORM)


def _rim_and_web(body: Body, module: float) -> tuple[float, float | None]:
    """The thickness of each. There is a web only if it is given, or if a feature needs one."""
    step = WEB_STEP * module
    rim = body.rim or max(DEFAULT_RIM * module, (body.web or 0) + step)
    if rim < 2 * step:
        cause = "so little metal behind the roots would not hold the teeth together."
        raise DesignError("driven.rim", cause, {"driven.rim": None})
    if not body.web:
        return rim, rim - step if set(body.given()) - _WITHOUT_WEB else None
    if body.web > rim - 0.999 * step:
        cause = (
            f"the web must stay {step:.2g} mm below the roots, which are {rim:g} mm from the back."
        )
        raise DesignError("driven.web", cause, {"driven.web": millimetres(0.999 * (rim - step), 4)})
    return rim, body.web


def _drawing(gear: FaceGear, band: ToothSurfaces, bottom: float, tolerance: float) -> Drawing:
    """The plan round the origin, and below it each section with its arc length along X."""
    envelope, outer = gear.envelope, gear.outer_radius
    pitch_curve, letters = envelope.pitch_curve, 0.04 * outer
    pitch = pitch_curve.polyline(max(24, 720 // pitch_curve.lobes))
    spacing = -pitch.real.min() + envelope.form.addendum - bottom + 4 * letters
    layers: dict[str, tuple[Outline | GuideLine | Note, ...]] = {}
    curves, notes = [], []
    for row, (name, share) in enumerate(_SECTIONS.items(), start=1):
        radius = gear.inner_radius + share * gear.width
        origin = -outer - 1j * (outer + row * spacing + bottom)
        layers[f"SECTION_{name}"] = (_section(band, share, bottom, tolerance).moved(1, origin),)
        curves.append(
            GuideLine(origin + pitch.imag * radius / envelope.pitch_radius - 1j * pitch.real)
        )
        text = f"{name.title()} section, radius {radius:.6g} mm, unrolled anticlockwise from +X"
        notes.append(Note(text, origin + np.pi * radius + 1j * (bottom - 1.5 * letters), letters))
    return {
        "PLAN": (Outline.of_circle(0, outer), Outline.of_circle(0, gear.inner_radius)),
        **layers,
        "PITCH": tuple(curves),
        "CENTER": centre_cross(outer),
        "MARK": (GuideLine(np.array([gear.inner_radius, outer + 0j])),),
        "NOTES": tuple(notes),
    }


def _section(band: ToothSurfaces, share: float, bottom: float, tolerance: float) -> Outline:
    """As ρθ + iz."""
    across = basis(band.run[0].knots_v, 3, np.array(share))
    poles = [across @ patch.poles for patch in band.run]
    count = len(poles)
    # One spline holds them all, with patch k between the parameters k and k + 1.
    knots = [patch.knots_u[:-4] + edge for edge, patch in enumerate(band.run)]
    curve = BSpline(np.concatenate([*knots, np.full(4, count)]), np.concatenate(poles), 3)
    firsts = np.array([complex(*each[0, :2]) for each in poles])
    radius, starts = float(np.abs(firsts[0])), np.unwrap(np.angle(firsts))

    def unrolled(edge: Indices, u: Reals) -> tuple[Points, Points]:
        along = np.minimum(edge + u, np.nextafter(edge + 1.0, 0))
        point, velocity = curve(along), curve(along, 1)
        level, onward = (each[:, 0] + 1j * each[:, 1] for each in (point, velocity))
        arc = radius * (starts[edge] + np.angle(level / firsts[edge]))
        return arc + 1j * point[:, 2], unit(radius * (onward / level).imag + 1j * velocity[:, 2])

    run = fit_outline(unrolled, np.array(band.role[:count]), np.full(count, -1), tolerance).outline
    step = TURN * radius / band.repeats
    teeth = Outline.join([run.moved(1, copy * step) for copy in range(band.repeats)])
    first, last = complex(teeth.spans[0, 0]), complex(teeth.spans[-1, 3])
    back = Outline.of_arcs([last, complex(last.real, bottom), complex(first.real, bottom), first])
    return weld(Outline.join([teeth, back])).reversed()
