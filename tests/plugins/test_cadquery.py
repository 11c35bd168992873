import subprocess
import sys
from xml.etree import ElementTree

import cadquery as cq
import numpy as np
import pytest

import gearcad
from tests.support import built

BODY = {"bore": 10, "keyway": True, "width": 6, "hub_diameter": 20, "hub_length": 5, "set_screw": 3}


def test_faces_are_tagged():
    plane = built(driver=BODY).driver.workplane()
    heights = {
        tag: [face.Center().z for face in plane.faces(tag=tag).vals()]
        for tag in ("bottom", "top", "hub")
    }
    assert heights == {
        "bottom": [pytest.approx(0)],
        "top": [pytest.approx(6)],
        "hub": [pytest.approx(11)],
    }
    assert (
        sorted(face.geomType() for face in plane.faces(tag="bore").vals())
        == ["CYLINDER"] + ["PLANE"] * 3
    )
    drilled = plane.faces(tag="top").workplane(origin=(0, 0)).center(22, 0).hole(4).val()
    assert plane.val().Volume() - drilled.Volume() == pytest.approx(4 * np.pi * 6, rel=1e-3)


@pytest.mark.parametrize("base", ["external", "ring"])
def test_sketch_and_wire_are_the_solids_section(base):
    part = built(base, driver={"width": 5}, driven={"mark": True}).driven
    assert cq.Workplane().placeSketch(part.sketch()).extrude(5).val().Volume() == pytest.approx(
        part.solid().Volume(), rel=1e-4
    )
    assert part.wire().IsClosed()
    assert len(part.wire().Edges()) > 4 * part.teeth


def test_the_assembly_turns_in_mesh():
    pair = built(teeth={"count": 19})
    driver, driven = pair.assembly(angle=30).children
    assert (driver.name, driver.loc.toTuple()[1][2]) == ("driver", pytest.approx(-30))
    expected = 2 * np.degrees(np.arctan(1.25 / 0.75 * np.tan(np.radians(15))))  # twin ellipses
    assert np.ravel(driven.loc.toTuple()) == pytest.approx([60, 0, 0, 0, 0, expected])
    assert pair.driven_angle(30) == pytest.approx(expected)


def test_an_angle_past_a_sectors_travel_is_refused():
    with pytest.raises(gearcad.DesignError, match="travel"):
        built("sector").assembly(angle=41)


def test_the_workplane_method_is_opt_in():
    code = "import cadquery, gearcad; gearcad.build; print(hasattr(cadquery.Workplane, 'gear'))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
    gearcad.register_cadquery()
    part = built(curve={"eccentricity": 0}, driver={"width": 4}).driver
    placed = cq.Workplane("XZ").pushPoints([(0, 0), (100, 0)]).gear(part, combine=False).vals()
    assert np.array([each.Center().toTuple() for each in placed]) == pytest.approx(
        np.array([[0, -2, 0], [100, -2, 0]]), abs=0.01
    )


def test_a_pair_shows_itself_as_a_picture():
    assert len(ElementTree.fromstring(built()._repr_svg_()).findall(".//{*}path")) >= 4
