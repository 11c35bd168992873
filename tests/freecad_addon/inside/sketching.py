"""A sketch as the pitch curve."""

import math

import FreeCAD
import Part
from FreeCAD import Vector
from kit import all_valid, edit, new_pair, reopened

UP = Vector(0, 0, 1)


def _on_sketch(*geometry, **values):
    pair = new_pair({"curve": {"type": "circle", "radius": 10}})
    sketch = pair.Document.addObject("Sketcher::SketchObject")
    sketch.Placement = FreeCAD.Placement(Vector(5, 6, 7), Vector(1, 1, 0), 50)
    sketch.addGeometry(list(geometry))
    sketch.addGeometry(Part.LineSegment(Vector(), Vector(99, 9)), True)
    edit(pair, Curve_OutlineSketch=sketch, **values)
    return pair, sketch


def _strays(pair, sketch):
    """How far the pitch curve of a pair without teeth leaves the sketch."""
    assert pair.isValid(), pair.Message
    drawn = sketch.Shape.copy()
    drawn.Placement = FreeCAD.Placement()
    return max(drawn.distToShape(vertex)[0] for vertex in pair.Driver.Shape.Vertexes[::17])


def _ellipse(turn=0.0):
    """Semi-major axis 30 and eccentricity 0.28, about its focus."""
    along, across = Vector(math.cos(turn), math.sin(turn)), Vector(-math.sin(turn), math.cos(turn))
    return Part.Ellipse(along * 38.4, along * 8.4 + across * 28.8, along * 8.4)


def check_an_ellipse_gives_twin_ellipses_and_follows_the_sketch():
    pair, sketch = _on_sketch(_ellipse(0.5))
    assert _strays(pair, sketch) < 1e-4
    edit(pair, Teeth_Count=21)
    assert math.isclose(pair.CenterDistance.Value, 60, abs_tol=1e-4)
    assert math.isclose(pair.SpeedRatioMax, 1.28 / 0.72, abs_tol=1e-4)
    pair = reopened(pair)
    shape, sketch = pair.Driver.Shape, pair.Curve_OutlineSketch
    edit(pair, Angle=20)
    assert pair.Driver.Shape.isPartner(shape)
    sketch.delGeometry(0)
    sketch.addGeometry(Part.Circle(Vector(), UP, 20))
    pair.Document.recompute()
    assert all_valid(pair.Document)
    assert math.isclose(pair.CenterDistance.Value, 40, abs_tol=1e-4)


def check_lines_arcs_and_splines_in_any_order_and_direction():
    slot = [
        Part.ArcOfCircle(Part.Circle(Vector(5, 0), UP, 20), -math.pi / 2, math.pi / 2),
        Part.ArcOfCircle(Part.Circle(Vector(-5, 0), UP, 20), math.pi / 2, 3 * math.pi / 2),
        Part.LineSegment(Vector(-5, 20), Vector(5, 20)),
        Part.LineSegment(Vector(-5, -20), Vector(5, -20)),
    ]
    assert _strays(*_on_sketch(*slot)) < 1e-4
    poles = [
        Vector(x, y) for x, y in ((34, 0), (15, 27), (-18, 25), (-28, -3), (-9, -30), (20, -22))
    ]
    for degree, weights in ((3, [1] * 6), (2, [1, 1.3, 1, 0.9, 1, 1]), (5, [1] * 6)):
        spline = Part.BSplineCurve()
        spline.buildFromPolesMultsKnots(poles, [1] * 7, list(range(7)), True, degree, weights)
        assert _strays(*_on_sketch(spline)) < 1e-4


def check_an_open_sketch_gives_a_sector():
    arc = Part.ArcOfCircle(Part.Circle(Vector(), UP, 20), 0, 1.5)
    pair, _ = _on_sketch(arc, Mate_CenterDistance=60)
    edit(pair, Angle=360)
    assert math.isclose(pair.DrivenPosition, math.degrees(0.75), abs_tol=1e-4)


def check_a_sketch_that_is_no_pitch_curve_is_refused():
    for geometry in (
        [],
        [Part.Circle(Vector(50, 0), UP, 20)],
        [Part.Circle(Vector(), UP, 20), Part.Circle(Vector(), UP, 30)],
    ):
        pair, _ = _on_sketch(*geometry)
        assert pair.Verdict == "refused", geometry
        assert pair.CenterDistance.Value == 20
