"""Templates and remedies, as the task panel takes them."""

from pathlib import Path

from kit import ELLIPSE, edit, new_pair

from freecad.gearcad.inputs import read_design, stamp_of
from freecad.gearcad.rewriting import take_design, take_remedy
from gearcad.design.read import load_design


def take_every_template(folder):
    """Nothing of one template is left over in the next."""
    pair = new_pair({"curve": ELLIPSE["curve"]})
    pair.setExpression("Teeth_Count", "20")
    paths = sorted(Path(folder).glob("*.toml"))
    for path in paths:
        design = load_design(path)
        take_design(pair, design)
        assert stamp_of(read_design(pair)) == stamp_of(design), path.name
    assert not pair.ExpressionEngine


def take_remedies():
    pair = new_pair({"curve": ELLIPSE["curve"]})
    edit(pair, Driver_Width=-3, Teeth_Count=-1)
    take_remedy(pair, {"driver.width": "0.5 in"})
    take_remedy(pair, {"teeth.count": None})
    assert (pair.Driver_Width.Value, pair.Teeth_Count) == (12.7, 0)
    take_remedy(pair, {"driver": None, "curve": {"type": "circle", "radius": 20}})
    assert read_design(pair) == load_design({"curve": {"type": "circle", "radius": 20}})
