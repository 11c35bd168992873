"""Keeping a PartDesign Body in the place of the gear that is its base.

A Body takes its base's shape but drops its placement. Bound to the gear's placement, the Body
stays in mesh, and its features, being in the gear's own frame, turn with the teeth.
"""

from functools import cache
from typing import Any

import FreeCAD

from freecad.gearcad.proxy import is_a, is_replaying


class _Observer:
    def slotChangedObject(self, body: Any, name: str) -> None:
        if name != "BaseFeature" or body.TypeId != "PartDesign::Body":
            return
        if is_replaying(body.Document) or not is_a(body.BaseFeature, "Gear"):
            return
        ours = {f"{gear.Name}.Placement" for gear in body.OutList if is_a(gear, "Gear")}
        bound = [text for path, text in body.ExpressionEngine if "Placement" in path.split(".")]
        if ours.issuperset(bound):  # An expression of the user's own is left alone.
            body.Placement = body.BaseFeature.Placement
            body.setExpression("Placement", f"{body.BaseFeature.Name}.Placement")


@cache
def watch() -> None:
    """Start watching, once there is a pair. FreeCAD tells a base nothing of its Body."""
    FreeCAD.addDocumentObserver(_Observer())
