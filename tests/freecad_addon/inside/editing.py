"""A pair as a parametric object."""

import math
import re
import shutil
import sys
from pathlib import Path

import FreeCAD
import Part
from kit import ELLIPSE, all_valid, edit, new_pair, refusal, reopened, saved_xml

import freecad.gearcad
from freecad.gearcad.exporting import export_design
from freecad.gearcad.fields import fields
from freecad.gearcad.inputs import read_design
from gearcad.design.design import TABLES
from gearcad.design.keys import entries
from gearcad.design.profile import families
from gearcad.design.read import load_design

JAMS = {
    "curve": ELLIPSE["curve"],
    "teeth": {"count": 5, "relief": False, "addendum": 1.6, "dedendum": 1.7},
}


def check_every_key_has_a_property_of_its_own():
    pair = new_pair({"curve": ELLIPSE["curve"]})
    inherited = entries(TABLES["curve"])
    own = [name for family in families().values() for name in entries(family)]
    count = sum(len(entries(table)) for table in TABLES.values())
    assert len(fields()) == count + len([name for name in own if name not in inherited])
    for name, field in fields().items():
        assert pair.getGroupOfProperty(name) == name.partition("_")[0]
        assert field.entry.key.help in pair.getDocumentationOfProperty(name)
    shown = [name for name in fields() if "Hidden" not in pair.getEditorMode(name)]
    assert {fields()[name].family for name in shown} == {None, "ellipse"}
    assert pair.Curve_EllipseSemiMajor == FreeCAD.Units.Quantity("30 mm")
    assert pair.Teeth_PressureAngle == FreeCAD.Units.Quantity("20 deg")
    # Without teeth the gears are their pitch curves: here, twin ellipses.
    area = math.pi * 30 * 30 * math.sqrt(1 - 0.2**2)
    for gear in (pair.Driver, pair.Driven):
        assert math.isclose(Part.Face(gear.Shape.Wires[0]).Area, area, rel_tol=1e-4)
    for family in ("circle", "pascal", "fourier", "formula", "motion", "ratio", "eccentric"):
        edit(pair, Curve_Type=family)
        assert pair.isValid(), pair.Message
    assert "Hidden" in pair.getEditorMode("Curve_EllipseSemiMajor")
    assert "Hidden" not in pair.getEditorMode("Curve_EccentricOffset")


def check_zero_is_told_from_not_given():
    pair = new_pair()
    assert read_design(pair) == load_design(ELLIPSE)
    pair.Teeth_Backlash = 0
    assert read_design(pair).teeth.backlash == 0
    pair.Teeth_BacklashGiven, pair.Driver_Bore = False, 0
    assert read_design(pair).teeth.backlash is read_design(pair).driver.bore is None
    pair.Pump_Radius, pair.Pump_Height = "2 in", 10
    pair.Curve_Segments = "1.1, auto"
    design = read_design(reopened(pair))
    assert (design.pump.radius, design.pump.hub_radius) == (50.8, 0)
    assert design.curve.segments == (1.1, "auto")
    assert design.teeth.backlash is None


def check_a_bad_value_keeps_the_last_good_shape():
    pair = new_pair()
    shape = pair.Driver.Shape
    for name, bad, key in (
        ("Curve_EllipseEccentricity", 2.0, "curve.eccentricity"),
        ("Driver_Width", -3, "driver.width"),
        ("Teeth_Count", -1, "teeth.count"),
        ("Curve_Segments", "1.1 ; [", "curve.segments"),
        ("Mate_InnerRadius", 5, "mate.inner_radius"),
        ("Teeth_Addendum", math.nan, "teeth.addendum"),
    ):
        good = getattr(pair, name)
        edit(pair, **{name: bad})
        assert not pair.isValid()
        assert not hasattr(sys, "tracebacklimit")
        assert pair.Verdict == "refused"
        assert pair.getStatusString() == pair.Message
        assert pair.Message.startswith(key), pair.Message
        edit(pair, Angle=pair.Angle.Value + 10)
        turn = pair.Driver.Placement.Rotation.toEuler()[0]
        assert math.isclose(turn, -pair.Angle.Value)
        edit(pair, **{name: good})
        assert all_valid(pair.Document)
        assert pair.Verdict in ("pass", "warn")
        assert pair.Driver.Shape.isPartner(shape)


def check_plain_floats_of_an_older_document_keep_values_and_expressions():
    pair = new_pair()
    for name, value in (("Teeth_Shift", -0.125), ("Curve_EllipseEccentricity", 0.2)):
        pair.removeProperty(name)
        pair.addProperty("App::PropertyFloat", name, name.partition("_")[0])
        setattr(pair, name, value)
    pair.setExpression("Curve_EllipseEccentricity", "0.075 - Teeth_Shift")
    box = pair.Document.addObject("Part::Box", "Box")
    box.setExpression("Length", "GearPair.Curve_EllipseEccentricity * 10")
    edit(pair)
    pair = reopened(pair)
    assert pair.getTypeIdOfProperty("Teeth_Shift") == "App::PropertyPrecision"
    assert (pair.Teeth_Shift, pair.Curve_EllipseEccentricity) == (-0.125, 0.2)
    assert not pair.Load_FrictionGiven
    pair = reopened(pair)
    edit(pair, Teeth_Shift=-0.075)
    assert math.isclose(pair.Document.Box.Length.Value, 1.5)


def check_a_pair_that_would_not_run_needs_force():
    pair = freecad.gearcad.make_pair(JAMS)
    assert (pair.Verdict, pair.isValid(), pair.Driver.Shape.isNull()) == ("fail", False, True)
    assert pair.Message.startswith("The pair would not run.")
    edit(pair, Force=True)
    assert (pair.Verdict, pair.isValid(), len(pair.Driven.Shape.Solids)) == ("fail", True, 1)
    edit(pair, Force=False)
    assert not pair.isValid()


def check_bad_input_adds_nothing():
    document = FreeCAD.newDocument()
    assert "did you mean count" in refusal(new_pair, {**ELLIPSE, "teeth": {"cuont": 9}})
    assert "does not exist" in refusal(new_pair, "missing.toml")
    assert "curve" in refusal(new_pair, {"curve": {"type": "formula", "radius": "cos(t)"}})
    assert document.Objects == []


def check_creation_and_edits_can_be_undone():
    document = FreeCAD.newDocument()
    document.UndoMode = 1
    new_pair()
    assert document.UndoCount == 1
    document.undo()
    assert document.Objects == []
    document.redo()
    pair = document.GearPair
    faces = len(pair.Driver.Shape.Faces)
    document.openTransaction("edit")
    edit(pair, Teeth_Count=19, Teeth_Backlash=0.2, Angle=30)
    document.commitTransaction()
    assert len(pair.Driver.Shape.Faces) > faces
    document.undo()
    document.recompute()
    assert (len(pair.Driver.Shape.Faces), pair.DriverTeeth) == (faces, 17)
    assert not pair.Teeth_BacklashGiven
    assert pair.Driver.Placement.isIdentity()
    assert all_valid(document)


def check_expressions_drive_and_follow_a_pair():
    pair = new_pair()
    document, shape = pair.Document, pair.Driven.Shape
    box = document.addObject("Part::Box", "Box")
    pair.setExpression("Angle", "Box.Length / 1 mm * 18 deg")
    second = new_pair({"curve": {"type": "circle", "radius": 10}})
    second.setExpression("Angle", "GearPair.DrivenPosition * 1 deg")
    second.setExpression("Curve_CircleRadius", "GearPair.CenterDistance / 4")
    box.Length = 50
    edit(pair, Placement=FreeCAD.Placement(FreeCAD.Vector(0, 0, 5), FreeCAD.Vector(0, 0, 1), 90))
    assert pair.Driven.Placement.Base.isEqual(FreeCAD.Vector(0, 60, 5), 1e-6)
    # Twin ellipses agree at every half turn.
    assert math.isclose(second.DrivenPosition, 900, abs_tol=1e-5)
    assert math.isclose(second.CenterDistance.Value, 30)
    assert pair.Driven.Shape.isPartner(shape)


def check_a_copy_leaves_its_original_alone():
    pair = new_pair()
    copy, *gears = pair.Document.copyObject([pair, pair.Driver, pair.Driven])
    edit(copy, Angle=30, Teeth_Count=19)
    assert all_valid(pair.Document)
    assert [copy.Driver, copy.Driven] == gears
    assert len(copy.Driver.Shape.Faces) > len(pair.Driver.Shape.Faces)
    assert [each.Driver.Placement.isIdentity() for each in (pair, copy)] == [True, False]


def check_a_pair_with_ends_stops_at_them():
    curve = {"type": "lemniscate", "a": 30, "start": 10, "end": 80}
    pair = new_pair({"curve": curve, "mate": {"center_distance": 50}})
    for angle, swing in ((70, 1.384554), (200, 1.384554), (-5, 0)):
        edit(pair, Angle=angle)
        assert math.isclose(math.radians(pair.DrivenPosition), swing, abs_tol=1e-6)


def check_a_body_keeps_its_place_and_its_sketch():
    pair = reopened(new_pair())
    document = pair.Document
    body = document.addObject("PartDesign::Body", "Body")
    body.BaseFeature = pair.Driven
    document.recompute()
    sketch = body.newObject("Sketcher::SketchObject", "Sketch")
    support = "AttachmentSupport" if hasattr(sketch, "AttachmentSupport") else "Support"
    setattr(sketch, support, [(body.Group[0], "Face2")])
    sketch.MapMode = "FlatFace"
    sketch.addGeometry(Part.Circle(FreeCAD.Vector(10, 0), FreeCAD.Vector(0, 0, 1), 2))
    pad = body.newObject("PartDesign::Pad", "Pad")
    pad.Profile, pad.Length = sketch, 5
    for values, height in (
        ({"Angle": 40}, 13),
        ({"Teeth_Count": 23}, 13),
        ({"Teeth_Count": 15, "Driven_Bore": 6, "Driven_Width": 6}, 11),
        ({"Driven_HubDiameter": 15, "Driven_HubLength": 3, "Teeth_HelixAngle": 15}, 11),
    ):
        edit(pair, **values)
        assert all_valid(document), pair.Message
        top = max(body.Shape.Faces, key=lambda face: face.BoundBox.ZMin)
        turn = math.radians(pair.DrivenPosition)
        expected = FreeCAD.Vector(60 + 10 * math.cos(turn), 10 * math.sin(turn), height)
        assert top.CenterOfMass.isEqual(expected, 1e-5), values


def check_a_body_is_placed_once_where_its_first_feature_is_placed_too():
    """The state in which FreeCAD, after 1.1, announces a Body's new base."""
    pair = new_pair()
    body = pair.Document.addObject("PartDesign::Body", "Body")
    body.BaseFeature = pair.Driver
    body.Group[0].Placement = pair.Driven.Placement
    body.BaseFeature = pair.Driven
    edit(pair, Angle=30)
    assert body.Group[0].Placement.isIdentity()
    assert body.Shape.CenterOfGravity.isEqual(pair.Driven.Shape.CenterOfGravity, 1e-6)


def check_a_document_carries_its_data_and_no_paths():
    folder = Path("source").absolute()
    folder.mkdir()
    lines = [f"{a},{30 + 3 * math.cos(math.radians(2 * a)):.6f}" for a in range(0, 360, 5)]
    (folder / "größe.csv").write_text("\n".join(["angle (deg),radius (mm)", *lines]))
    design = '[curve]\ntype = "table"\nfile = "größe.csv"\n[teeth]\ncount = 22\n'
    (folder / "design.toml").write_text(design, encoding="utf-8")
    pair = new_pair(folder / "design.toml")
    distance = pair.CenterDistance.Value
    assert (folder / "größe.csv").is_file()
    shutil.rmtree(folder)
    pair = reopened(pair)
    # FreeCAD's own records of the document come before the objects.
    objects = saved_xml().partition("<ObjectData")[2]
    assert str(Path.cwd()) not in objects
    assert FreeCAD.getUserAppDataDir() not in objects
    proxies = re.findall(r'<Python value="(.*?)".*? module="(.*?)" class="(.*?)"', objects)
    null = "bnVsbA=="
    assert sorted(proxies) == [
        (null, "freecad.gearcad.objects", k) for k in ("Gear", "Gear", "Pair")
    ]
    edit(pair, Teeth_Count=26)
    assert pair.DriverTeeth == 26
    assert math.isclose(pair.CenterDistance.Value, distance)
    export_design(pair, folder / "again.toml")
    assert new_pair(folder / "again.toml").Stamp == pair.Stamp
    (folder / "größe.csv").write_text("the user's own")
    assert "in the way" in refusal(export_design, pair, folder / "third.toml")
    assert not (folder / "third.toml").exists()
    edit(pair, Curve_TableFile=str(folder / "größe.csv"))
    assert pair.Verdict == "refused"
    assert pair.Document.TransientDir not in pair.Message


def check_an_exported_design_is_the_same_design():
    design = {
        "units": "in",
        "curve": {"type": "fourier", "mean": 1.2, "cos": [0, 0.05], "segments": [1.05, "auto"]},
        "teeth": {"count": 24, "backlash": 0, "relief": False},
        "load": {"torque": 2, "driven_material": "nylon"},
    }
    pair = freecad.gearcad.make_pair(design)
    export_design(pair, Path("out.toml"))
    assert load_design("out.toml") == load_design(design, {"curve.mean": "30.48 mm"})


def check_a_newer_document_is_not_rebuilt_wrongly():
    pair = new_pair()
    shape = pair.Driver.Shape
    edit(pair, Keys=[*pair.Keys, "teeth.gilding"], Teeth_Count=19)
    assert "teeth.gilding" in pair.Message
    edit(pair, Keys=[], FormatVersion=2, Teeth_Count=21)
    assert "newer gearcad" in pair.Message
    assert pair.Driver.Shape.isPartner(shape)


def check_an_older_document_gains_new_keys():
    pair = new_pair()
    pair.removeProperty("Teeth_Shift")
    pair.Mate_Type = ["external", "internal"]
    pair = reopened(pair)
    assert pair.Teeth_Shift == 0
    assert pair.Mate_Type == "external"
    assert "face" in pair.getEnumerationsOfProperty("Mate_Type")


def check_shapes_steps_and_constants():
    nautilus = {"type": "formula", "radius": "15 exp(kθ)", "steps": True}
    pair = new_pair({"constants": {"k": 0.17}, "curve": nautilus, "teeth": {"count": 36}})
    assert pair.Message == "The pair runs. The parts knock at 0°, and turn either way."
    pair = reopened(pair)
    edit(pair, Constants_Values="k = 0.1", Angle=200)
    assert math.isclose(pair.CenterDistance.Value, 15 + 15 * math.exp(0.1 * math.tau))
    assert pair.Driven.Shape.isValid()
    edit(pair, Constants_Values="", Curve_Type="polygon", Curve_PolygonFit=True)
    assert all_valid(pair.Document), pair.Message
    assert pair.Driver.Shape.isValid()
    assert 'Try curve.favor = "contact"' in pair.Message


def check_tolerances_and_loads_are_judged_and_saved():
    service = {
        "tolerances": {"process": "wire", "profile": 0},
        "load": {"torque": 2, "friction": 0, "inertia": 2.5e-7},
        "driven_material": {"root_strength": 90},
        "machine": {"process": "mill", "tabs": 0},
    }
    tables = {"curve": ELLIPSE["curve"], "teeth": {"count": 25, "backlash": 0.1}, **service}
    pair = reopened(new_pair(tables))
    assert pair.DrivenMaterial_RootStrength == 90
    saved = read_design(pair).to_dict()
    assert {name: saved[name] for name in service} == service
    edit(pair, Tolerances_Process="laser", Tolerances_Profile=0.05)
    assert pair.Verdict == "fail"
    assert "teeth.backlash" in " ".join(pair.Findings)
