"""The face gear's STEP, STL and DXF, read back."""

import io

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from ezdxf.path import make_path

from gearcad.design.read import load_design
from gearcad.export.dxf import dxf_bytes
from gearcad.export.meshes import stl_bytes
from gearcad.gearing.face.flank_surfaces import FaceFlanks
from gearcad.manufacture.inspection import deviations
from gearcad.mechanism.build import build_mechanism
from gearcad.parts.mass import moments
from gearcad.parts.tessellation import triangulate
from tests.face import pairs
from tests.support import regression, xy

SMALL = {"mate.lobes": 2, "teeth.count": 14, "teeth.shift": 0.2}
BODIES = {
    "web": {"driven.web": 3},
    "holes": {
        "driven.bore": 12,
        "driven.keyway": True,
        "driven.bolts": 3,
        "driven.bolt_diameter": 4,
    },
    "hub": {"driven.bore": 12, "driven.hub_diameter": 24, "driven.hub_length": 8},
}


def read_stl(solid, tolerance):
    data = stl_bytes(triangulate(solid, tolerance), "driven")
    return trimesh.load_mesh(io.BytesIO(data), "stl")


def test_the_step_file_is_one_solid_on_the_computed_flanks(tmp_path):
    import cadquery as cq

    from gearcad.export.cad import make_solid

    crown, path = pairs.drive("conjugate").members[1].part.solid, str(tmp_path / "driven.step")
    make_solid(crown).exportStep(path)
    (solid,) = cq.importers.importStep(path).solids().vals()
    assert solid.isValid()
    kinds = [face.geomType() for face in solid.Faces()]
    assert [kinds.count(each) for each in ("BSPLINE", "CYLINDER", "PLANE")] == [6 * 36, 2, 1]
    shares = np.random.default_rng(4).uniform(0.01, 0.99, (25, 2))
    points = [
        face.positionAt(*share).toTuple()
        for index, face in enumerate(solid.Faces()[: 6 * 36])
        if index % 6 in (1, 2, 4, 5) and index // 6 % 4 == index // 54
        for share in shares
    ]
    found = deviations(FaceFlanks(pairs.gear("conjugate")), np.array(points))
    assert len(found.row) == len(points) > 500
    assert abs(found.deviation).max() < 0.001


@pytest.mark.parametrize("body", BODIES)
def test_bodies_are_valid_and_agree_in_every_form(body):
    from gearcad.export.cad import make_solid

    description = pairs.changed("round", SMALL | BODIES[body]).members[1].part.solid
    solid, mesh = make_solid(description), read_stl(description, 0.005)
    assert solid.isValid()
    assert mesh.is_volume
    assert mesh.euler_number == 2 - 2 * {"web": 0, "holes": 4, "hub": 1}[body]
    assert [solid.Volume(), mesh.volume] == pytest.approx([moments(description)[0]] * 2, rel=1e-3)


def test_rim_and_web_are_as_thick_as_asked():
    crown = pairs.changed("round", SMALL | {"driven.rim": 7, "driven.web": 3}).members[1].part.solid
    root = -(1.25 + 0.2) * 40 / 14
    assert (crown.bottom, crown.web_top) == pytest.approx((root - 7, root - 4), abs=1e-3)
    assert pairs.drive("round").members[1].part.solid.web_top is None


@pytest.mark.parametrize("name", ["overhanging", "beyond", "paper"])
@pytest.mark.parametrize("tolerance", [0.004, 0.1])
def test_the_mesh_is_watertight_and_within_its_tolerance(name, tolerance):
    crown = pairs.drive(name).members[1].part.solid
    mesh = read_stl(crown, tolerance)
    assert mesh.is_volume
    assert mesh.body_count == 1
    middles = mesh.vertices[mesh.edges_unique].mean(axis=1)
    ends = np.hypot(*mesh.vertices[:, :2].T)[mesh.edges_unique]
    level = np.ptp(mesh.vertices[mesh.edges_unique, 2], axis=1) == 0
    on_walls = np.zeros(len(ends), bool)
    for radius in (crown.inner_radius, crown.outer_radius):
        on_wall = (abs(ends - radius) < 1e-4).all(axis=1)
        assert (radius - np.hypot(*middles[on_wall & ~level, :2].T)).max() < tolerance
        on_walls |= on_wall
    on_teeth = middles[~on_walls & ~level]
    found = deviations(FaceFlanks(pairs.gear(name)), on_teeth[:: len(on_teeth) // 1500 + 1])
    inside = (found.nominal.height < 0.7 * pairs.drive(name).module) & (
        found.nominal.height > -0.7 * pairs.drive(name).module
    )
    assert inside.sum() > 50
    assert abs(found.deviation[inside]).max() < tolerance


def test_the_overhanging_gear_does_overhang():
    gear = pairs.gear("overhanging")
    flanks = gear.sections(np.array([gear.inner_radius])).flank(np.array([0.5]))
    assert gear.envelope.normals(flanks)[..., 2].min() < -0.1


def test_the_drawing_has_three_unrolled_sections_and_nothing_to_cut():
    built, gear = pairs.drive("conjugate"), pairs.gear("conjugate")
    text = dxf_bytes(built.members[1].part.drawing, built.design.output).decode()
    space = ezdxf.read(io.StringIO(text)).modelspace()
    assert not space.query('*[layer=="OUTLINE"]')
    for name, radius in (("INNER", 72), ("MIDDLE", 76.5), ("OUTER", 81)):
        (section,) = space.query(f'LWPOLYLINE[layer=="SECTION_{name}"]')
        points = np.array([each.vec2 for each in make_path(section).flattening(1e-4)])[:-1]
        assert shapely.Polygon(points).is_valid
        back = points[points[:, 1] < points[:, 1].min() + 1e-9]
        assert np.ptp(back[:, 0]) == pytest.approx(2 * np.pi * radius)
        origin = -81, back[0, 1] - built.members[1].part.solid.bottom
        exact = gear.sections(np.array([radius])).flank(np.linspace(0, 1, 9)).developed.ravel()
        marks = shapely.points(np.c_[exact.imag, -exact.real] + origin)
        assert shapely.distance(marks, shapely.LinearRing(points)).max() < 0.0015


@pytest.mark.parametrize(
    "name", ["flank-from-pinion-root", "flank-ends-in-loop", "flank-starts-in-loop"]
)
def test_no_patch_folds_where_the_cutters_pace_leaps(name):
    from gearcad.export.cad import make_solid

    design = regression(name)
    built = build_mechanism(load_design({**design, "driven": {}}), advise=False)
    crown = built.members[1].part.solid
    for patch in crown.band[: len(crown.band) // design["mate"]["lobes"]]:
        steps = np.diff(patch.grid(np.linspace(0, 1, 600), np.linspace(0, 1, 9)), axis=0)
        steps /= np.linalg.norm(steps, axis=-1, keepdims=True)
        assert (steps[1:] * steps[:-1]).sum(axis=-1).min() > np.cos(np.radians(10))
    assert make_solid(crown).isValid()


def test_a_fillet_stays_on_the_cutters_round_across_a_leap_in_curvature():
    """Two segments join under the first gap, and at mid-face the round hardly moves as it cuts."""
    gear = pairs.face_gear(build_mechanism(load_design(regression("curvature-leap")), advise=False))
    envelope, radii = gear.envelope, gear.inner_radius + np.linspace(0.4, 0.48, 17) * gear.width
    fillet = gear.sections(radii).fillet(np.linspace(0, 1, 41))
    on_tool = envelope.at(np.array(0), radii[:, None], np.linspace(0, 1.1, 400)).developed
    for points, curve in zip(fillet.developed[:, 0], on_tool, strict=True):
        line = shapely.LineString(xy(curve))
        assert shapely.distance(shapely.points(xy(points)), line).max() < 0.001
        assert (np.diff(shapely.line_locate_point(line, shapely.points(xy(points)))) > 0).all()
