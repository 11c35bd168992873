"""What released programs rely on. Add to these lists at a release, and never take from them."""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import gearcad

ROOT = Path(__file__).parent.parent
IMPORTS = {
    "gearcad": (
        "Body Circle Corners Cutter Design DesignError Drawn Eccentric Ellipse Finding Formula "
        "Fourier GearcadError Lemniscate Load Mate Motion Optimum Output OutputError Pair "
        "PairFailedError Part Pascal Pump Ratio Sweep Tabulated Teeth build load_design optimize "
        "register_cadquery sweep "
        "Machine Material Mechanism Option Planetary Polygon Stage Tolerances Trace"
    ),
    "gearcad.design.curves": "Periodic",
    "gearcad.design.keys": "Length Number",
    "gearcad.design.profile": "Curve Profile",
}
CALLS = {
    "build": "design progress",
    "load_design": "source changes",
    "sweep": "design vary figures executor progress",
    "optimize": "design vary minimize maximize fit limits seed evaluations executor progress",
    "Option": "remedy cost",
    "Mechanism.assembly": "angle",
    "Mechanism.export": "folder formats force progress",
    "Mechanism.trace": "angle",
    "Pair.assembly": "angle",
    "Pair.driven_angle": "angle",
    "Pair.export": "folder formats force progress",
    "Part.location": "angle",
    "Part.position": "angle",
}
_OF_A_MECHANISM = "assembly design export findings parts report trace verdict"
MEMBERS = {
    "Mechanism": _OF_A_MECHANISM,
    "Pair": f"{_OF_A_MECHANISM} center_distance driven_angle module",
    "Part": "location mesh name position sketch solid teeth wire workplane",
}
SAVED_CLASSES = {"objects": {"Pair", "Gear"}, "views": {"PairView", "GearView"}}
"""FreeCAD documents name these by their module."""


@pytest.mark.parametrize("module", IMPORTS)
def test_released_names_import_from_where_they_did(module):
    assert [
        name for name in IMPORTS[module].split() if not hasattr(import_module(module), name)
    ] == []


def test_no_name_is_public_by_accident():
    names = sorted(IMPORTS["gearcad"].split())
    assert sorted(gearcad.__all__) == names
    stub = (ROOT / "gearcad" / "__init__.pyi").read_text(encoding="utf-8")
    assert sorted(re.findall(r" as ([^_]\w+)", stub)) == names
    assert all(getattr(gearcad, name).__doc__ for name in names)


@pytest.mark.parametrize("kind", MEMBERS)
def test_what_a_build_returns_has_its_listed_members_and_the_manual_gives_each(kind):
    members = {name for name in dir(getattr(gearcad, kind)) if not name.startswith("_")}
    assert members == set(MEMBERS[kind].split())
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert members <= set(re.findall(r"`(\w+)[`(]", manual))


@pytest.mark.parametrize("call", CALLS)
def test_released_arguments_keep_their_names_and_their_order(call):
    function = gearcad
    for step in call.split("."):
        function = getattr(function, step)
    taken = [name for name in inspect.signature(function).parameters if name != "self"]
    assert taken[: len(CALLS[call].split())] == CALLS[call].split()


def test_a_pair_keeps_its_released_attributes():
    pair = gearcad.build(ROOT / "tests" / "design" / "format-1.toml")
    names = "center_distance design driven driver findings module parts report verdict"
    assert isinstance(pair, gearcad.Pair)
    assert all(getattr(pair, name) is not None for name in names.split())
    assert {"center_distance", "mesh", "parts", "ratio", "travel", "scale"} <= set(pair.report)


@pytest.mark.parametrize("module", SAVED_CLASSES)
def test_the_classes_in_saved_documents_stay_in_their_modules(module):
    tree = ast.parse((ROOT / "freecad" / "gearcad" / f"{module}.py").read_text(encoding="utf-8"))
    defined = {node.name for node in tree.body if isinstance(node, ast.ClassDef)}
    assert SAVED_CLASSES[module] <= defined
