"""Whole lives of documents. These return what they saw, for the tests outside to judge."""

import runpy
import sys
from pathlib import Path

import FreeCAD
from kit import all_valid, edit, new_pair, refusal, reopened, rows


def create_edit_save(design, width):
    pair = new_pair(design)
    edit(pair, Driver_Width=width + 1)
    assert pair.isValid(), pair.Message
    pair.Document.saveAs(str(Path("saved.FCStd").absolute()))


def reopen_turn_edit(angles, width):
    """Poses at each angle, from before any build; then the solids at another width."""
    document = FreeCAD.openDocument("saved.FCStd")
    pair = document.GearPair
    assert all_valid(document)
    gears, poses = (pair.Driver, pair.Driven), []
    shapes = [gear.Shape for gear in gears]
    for angle in angles:
        edit(pair, Angle=angle)
        poses.append([rows(gear.Shape.Placement) for gear in gears])
    assert all(gear.Shape.isPartner(shape) for gear, shape in zip(gears, shapes, strict=True))
    assert "gearcad.mechanism.build" not in sys.modules
    edit(pair, Driver_Width=width, Angle=0)
    assert all_valid(document), pair.Message
    for gear in gears:
        assert gear.Shape.ShapeType == "Solid"
        assert gear.Shape.isValid()
        gear.Shape.exportBrep(f"{gear.Role}.brep")
    return poses


def open_kept_document(path):
    """Each pair's design and figures as they were saved, and its teeth after an edit."""
    from freecad.gearcad.inputs import read_design

    document, seen = FreeCAD.openDocument(path), {}
    for pair in document.findObjects("App::FeaturePython"):
        design = read_design(pair)
        seen[pair.Label] = {
            "design": design.to_dict(),
            "distance": pair.CenterDistance.Value,
        }
        edit(pair, Angle=180)
        seen[pair.Label]["position"] = pair.DrivenPosition
        edit(pair, Teeth_Count=pair.Teeth_Count + 2)
        seen[pair.Label]["teeth"] = pair.DrivenTeeth
    assert all_valid(document)
    assert rows(document.Body.Placement) == rows(document.Driven.Placement)
    assert document.Body.Shape.Volume > document.Driven.Shape.Volume
    return seen


def open_without_addon(path):
    assert "freecad.gearcad" not in sys.modules
    document = FreeCAD.openDocument(path)
    for thing in document.Objects:
        thing.touch()
    document.recompute()
    gears = document.findObjects("Part::FeaturePython")
    return [[gear.Shape.isValid(), len(gear.Shape.Solids), gear.Placement.Base.x] for gear in gears]


def import_steps(paths):
    """FreeCAD merges a file's parts unless told not to, which is harmless only for one part."""
    import Import

    files = []
    for path in paths:
        document = FreeCAD.newDocument()
        Import.insert(str(Path(path).absolute()), document.Name, merge="assembly" not in path)
        files.append(
            {part.Label: _described(part) for part in document.findObjects("Part::Feature")}
        )
    return files


def _described(part):
    valid = part.Shape.isValid() and part.Shape.ShapeType == "Solid"
    return {"valid": valid, "placement": rows(part.getGlobalPlacement())}


def distances(curves):
    return [new_pair({"curve": curve}).CenterDistance.Value for curve in curves]


def run_macro(path):
    pair = runpy.run_path(path)["pair"]
    assert all_valid(pair.Document)
    crank = reopened(pair).Document.Crank
    top = max(crank.Shape.Faces, key=lambda face: face.BoundBox.ZMin)
    return list(top.CenterOfMass)


def versions():
    import numpy
    import scipy
    import shapely

    return {each.__name__: [each.__version__, each.__file__] for each in (numpy, scipy, shapely)}


def metadata(path):
    found = FreeCAD.Metadata(path)
    return {
        "version": found.Version,
        "supported": found.supportsCurrentFreeCAD(),
        "icon": found.Icon,
        "depends": [each["package"] for each in found.Depend],
        "classes": [each.Classname for each in found.Content["workbench"]],
    }


def refusal_with_shapely_in(folder):
    sys.path.insert(0, folder)
    return refusal(new_pair)


def become_bevel(design):
    """A flat pair's mate is changed, by way of a shaft angle that its law does not allow."""
    from freecad.gearcad.exporting import export_design

    pair = new_pair(design)
    edit(pair, Mate_Type="bevel", Mate_ShaftAngle=170)
    assert pair.Verdict == "refused"
    assert "mate.shaft_angle" in pair.Message
    edit(pair, Mate_ShaftAngle=70)
    pair = reopened(pair)
    edit(pair, Angle=40)
    assert all_valid(pair.Document), pair.Message
    assert "cone distance" in pair.getDocumentationOfProperty("CenterDistance")
    export_design(pair, Path("bevel.toml"))
    gears = pair.Driver, pair.Driven
    for gear in gears:
        gear.Shape.exportBrep(f"{gear.Role}.brep")
        back, front = (face.Surface.Axis.cross(_axis(gear)) for face in gear.Shape.Faces[:2])
        assert back.Length + front.Length < 1e-9
    return pair.CenterDistance.Value, [rows(gear.Placement) for gear in gears]


def _axis(gear):
    return gear.Placement.Rotation.multVec(FreeCAD.Vector(0, 0, 1))
