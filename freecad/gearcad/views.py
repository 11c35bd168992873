"""How a pair and its gears look in the tree and in the 3D view.

Documents name this module and its classes `PairView` and `GearView`, so those can never change.
"""

from typing import Any

import FreeCADGui

from freecad.gearcad.icons import icon, pair_icon
from freecad.gearcad.proxy import Stateless, gears_of, is_replaying, is_unused
from gearcad.report.colours import solid_colour

_OF_A_SET = ("sun", "planet", "ring", "carrier")


class PairView(Stateless):
    """Stands over its gears in the tree, and hides and deletes them with itself."""

    panel: Any = None
    """The task panel, while it is open."""

    def attach(self, view: Any) -> None:
        self._view = view
        try:
            from pivy import coin
        except ImportError:
            return
        # Without a display mode, even an empty one, the tree shows an object as hidden.
        view.addDisplayMode(coin.SoGroup(), "Gears")

    def getDisplayModes(self, view: Any) -> list[str]:
        return ["Gears"]

    def getDefaultDisplayMode(self) -> str:
        return "Gears"

    def getIcon(self) -> str:
        return pair_icon(getattr(self._view.Object, "Mate_Type", ""))

    def claimChildren(self) -> list[Any]:
        return gears_of(self._view.Object)

    def onChanged(self, view: Any, name: str) -> None:
        if name == "Visibility" and not is_replaying(view.Object.Document):
            for gear in gears_of(view.Object):
                is_base = any(getattr(user, "BaseFeature", None) == gear for user in gear.InList)
                gear.ViewObject.Visibility = view.Visibility and not is_base

    def doubleClicked(self, view: Any) -> bool:
        return open_panel(view.Object)

    def setEdit(self, view: Any, mode: int = 0) -> bool | None:
        if mode:
            return None  # FreeCAD's own modes, such as Transform.
        from freecad.gearcad.panel import Panel

        if FreeCADGui.Control.activeDialog():
            return False
        self.panel = Panel(view.Object)
        FreeCADGui.Control.showDialog(self.panel)
        return True

    def unsetEdit(self, view: Any, mode: int = 0) -> bool | None:
        if mode or not self.panel:
            return None
        panel, self.panel = self.panel, None
        panel.close()
        return True

    def onDelete(self, view: Any, parts: Any) -> bool:
        """A gear that something else is built on stays, as a plain shape."""
        for gear in gears_of(view.Object):
            if is_unused(gear):
                gear.Document.removeObject(gear.Name)
        return True


class GearView(Stateless):
    def getIcon(self) -> str:
        return icon("gear")

    def doubleClicked(self, view: Any) -> bool:
        return bool(view.Object.Pair) and open_panel(view.Object.Pair)

    def canDelete(self, pair: Any) -> bool:
        """Deleting the pair needs no warning that its own gears refer to it."""
        return True


def open_panel(pair: Any) -> bool:
    """Edit the pair in its task panel, unless some task is open already."""
    if FreeCADGui.Control.activeDialog():
        FreeCADGui.Control.showTaskView()
    else:
        FreeCADGui.getDocument(pair.Document.Name).setEdit(pair, 0)
    return True


def add_views(pair: Any, gears: list[Any]) -> None:
    """Give views to objects that have none: new ones, and those saved without the GUI."""
    for gear in gears:
        view = gear.ViewObject
        if not isinstance(view.Proxy, GearView):
            view.Proxy, view.ShapeColor = GearView(), solid_colour(_usual_shaft(gear.Role))
            view.Deviation = 0.1  # The usual 0.5% of the part's size would show flanks as facets.
            view.LineWidth = view.PointSize = 1  # Thicker edges would blot out small teeth.
            view.show()
    if not isinstance(pair.ViewObject.Proxy, PairView):
        pair.ViewObject.Proxy = PairView()
        pair.ViewObject.show()


def _usual_shaft(role: str) -> int:
    """A stage's own driver is usually keyed to the shaft of the stage before it."""
    if (name := role.rstrip("0123456789")) in _OF_A_SET:
        return _OF_A_SET.index(name)
    stage = int("".join(filter(str.isdigit, role)) or 1)
    return stage - role.startswith("driver")
