"""What a STEP file leaves out, and the assembly that is put together from its parts' text."""

import os
import re
import subprocess
import sys
from collections import Counter

import cadquery as cq
import numpy as np
import pytest
from OCP.BRep import BRep_Builder
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.Interface import Interface_Static
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

import gearcad
from gearcad.export import step
from gearcad.export.kernel import extruded, level_face
from tests.support import OVAL, built, exported

SMALL = {"curve": OVAL, "teeth": {"count": 14}, "driver": {"bore": 8, "width": 6}}
SET = {
    "curve": {"type": "circle", "radius": 14},
    "teeth": {"count": 14},
    "planetary": {"ring_teeth": 42, "planets": 2},
}


def entities(path):
    """Each entity's text by its number, without its strings."""
    data = re.sub(r"'[^']*'", "''", path.read_text().partition("\nDATA;\n")[2])
    found = re.findall(r"#(\d+) = ([^;]*);", data)
    assert len(dict(found)) == len(found)
    return dict(found)


def kinds(path):
    return Counter(re.match(r"[( ]*(\w+)", text)[1] for text in entities(path).values())


def matrix(location):
    move = location.wrapped.Transformation()
    return np.array([[move.Value(row, column) for column in range(1, 5)] for row in range(1, 4)])


@pytest.mark.parametrize(
    "tables",
    [{}, {"teeth": {"helix_angle": 20}}, {"mate": {"type": "bevel"}}],
    ids=["spur", "helical", "bevel"],
)
def test_a_reader_rebuilds_the_parametric_curves_that_are_left_out(tables, tmp_path):
    pair = built(SMALL, **tables)
    path = exported(pair, tmp_path, "step") / "driver.step"
    assert "PCURVE" not in kinds(path)
    ours, read = pair.driver.solid(), cq.importers.importStep(str(path)).val()
    assert read.isValid()
    assert ShapeAnalysis_ShapeTolerance().Tolerance(read.wrapped, 1) < 1e-5
    assert len(read.Edges()) == len(ours.Edges())
    areas = [[face.Area() for face in each.Faces()] for each in (read, ours)]
    assert areas[0] == pytest.approx(areas[1], rel=1e-4)


def test_the_assembly_is_the_one_that_the_kernel_would_write(tmp_path):
    mechanism = built(SET)
    ours, theirs = exported(mechanism, tmp_path, "step") / "assembly.step", tmp_path / "cq.step"
    mechanism.assembly().export(str(theirs), write_pcurves=False)
    found = entities(ours)
    assert set(re.findall(r"#(\d+)", "".join(found.values()))) <= set(found)
    # Each part brings a context and an origin of its own, where the kernel shares them.
    differing = (kinds(ours) - kinds(theirs)) + (kinds(theirs) - kinds(ours))
    origin = {"AXIS2_PLACEMENT_3D", "CARTESIAN_POINT", "DIRECTION"}
    assert set(differing) <= {"APPLICATION_CONTEXT", *origin}
    assert kinds(ours)["MANIFOLD_SOLID_BREP"] == len(mechanism.parts) - 1
    first, second = (cq.Assembly.importStep(str(each)) for each in (ours, theirs))
    assert first.name == second.name
    assert [child.name for child in first.children] == list(mechanism.parts)
    for one, other in zip(first.children, second.children, strict=True):
        assert one.obj.isValid()
        assert one.obj.Volume() == pytest.approx(other.obj.Volume(), rel=1e-9)
        assert one.color.toTuple() == pytest.approx(other.color.toTuple(), abs=1e-6)
        assert matrix(one.loc) == pytest.approx(matrix(other.loc), abs=1e-9)


def test_a_scripts_settings_neither_reach_the_files_nor_are_lost(tmp_path):
    with step._own_settings({"write.step.unit": "INCH", "write.surfacecurve.mode": "On"}):
        text = (exported(built(SMALL), tmp_path, "step") / "driver.step").read_text()
        assert Interface_Static.CVal_s("write.step.unit") == "INCH"
        assert Interface_Static.IVal_s("write.surfacecurve.mode") == 1
    assert "INCH" not in text
    assert "PRODUCT('driver','driver'" in text
    assert len(text) < 14 * 35_000


def broken(fault):
    """A box with a face missing or turned over, or a prism on an outline that crosses itself."""
    if fault == "crossed":
        corners = [(0, 0, 0), (4, 0, 0), (1, 2, 0), (3, 2, 0), (0, 0, 0)]
        return extruded(level_face([cq.Wire.makePolygon(corners).wrapped], 0), 1)
    first, *faces = (face.wrapped for face in cq.Solid.makeBox(1, 1, 1).Faces())
    builder, shell, solid = BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    for face in faces + [first.Reversed()] * (fault == "turned"):
        builder.Add(shell, face)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    return solid


@pytest.mark.parametrize("fault", ["missing", "turned", "crossed"])
def test_a_solid_that_is_not_valid_is_not_written(fault, tmp_path, monkeypatch):
    assert not BRepCheck_Analyzer(broken(fault)).IsValid()
    monkeypatch.setattr(step, "kernel_solid", lambda solid: broken(fault))
    with pytest.raises(gearcad.OutputError, match="driver is not a valid solid"):
        exported(built(SMALL), tmp_path, "step")
    assert not list(tmp_path.rglob("*.step"))


@pytest.fixture(scope="module")
def fresh_process(tmp_path_factory):
    """Its folder, and the modules that it had loaded before and after its first STEP file.

    It then forks, if it can. Had the kernel started threads, the child would wait until its alarm.
    """
    folder, hub = tmp_path_factory.mktemp("fresh"), {"bore": 8, "hub_diameter": 18, "hub_length": 4}
    code = f"""
import os, signal, sys, gearcad
pair = gearcad.build({SMALL | {"driver": hub}})
for formats in ["dxf", "stl", "3mf"], ["step"]:
    pair.export("parent", formats, force=True)
    print(*sys.modules, flush=True)
if hasattr(os, "fork"):
    if os.fork():
        sys.exit(os.wait()[1] != 0)
    signal.alarm(120)
    pair.export("child", ["step"], force=True)
"""
    said = subprocess.check_output([sys.executable, "-c", code], cwd=folder, text=True)
    return folder, *(set(line.split()) for line in said.splitlines())


def test_only_step_loads_the_kernel_and_no_format_imports_cadquery(fresh_process):
    _, before, after = fresh_process
    assert "shapely" in before
    assert not {"cadquery", "OCP"} & before
    assert {"cadquery", "OCP"} & after == {"OCP"}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="processes are not forked here")
def test_a_process_forked_after_an_export_can_export_too(fresh_process):
    assert (fresh_process[0] / "child" / "assembly.step").is_file()
