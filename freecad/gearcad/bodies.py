"""Keeping a PartDesign Body in the place of the gear that is its base.

A Body takes its base's shape but drops its placement. Bound to the gear's placement, the Body
stays in mesh, and its features, being in the gear's own frame, turn with the teeth.
"""

from functools import cache
from typing import Any

import FreeCAD

from freecad.gearcad.proxy import gears_of, is_a, is_replaying


class _Observer:
    def slotChangedObject(self, body: Any, name: str) -> None:
        if name != "BaseFeature" or body.TypeId != "PartDesign::Body":
            return
        if is_replaying(body.Document) or not is_a(body.BaseFeature, "Gear"):
            return
        ours = {f"{gear.Name}.Placement" for gear in body.OutList if is_a(gear, "Gear")}
        if ours.issuperset(_bindings(body)):  # An expression of the user's own is left alone.
            body.Placement = body.BaseFeature.Placement
            body.setExpression("Placement", f"{body.BaseFeature.Name}.Placement")
            # After 1.1, FreeCAD puts the gear's placement on the Body's first feature as well.
            for feature in body.Group[:1]:
                if feature.TypeId == "PartDesign::FeatureBase":
                    feature.Placement = FreeCAD.Placement()


def follow(pair: Any) -> None:
    """Move the Bodies that are bound to the pair's gears now, without waiting for a recompute."""
    for gear in gears_of(pair):
        for body in gear.InList:
            if body.TypeId == "PartDesign::Body" and _bindings(body) == [f"{gear.Name}.Placement"]:
                body.Placement = gear.Placement


def _bindings(body: Any) -> list[str]:
    return [text for path, text in body.ExpressionEngine if "Placement" in path.split(".")]


@cache
def watch() -> None:
    """Start watching, once there is a pair. FreeCAD tells a base nothing of its Body."""
    FreeCAD.addDocumentObserver(_Observer())
