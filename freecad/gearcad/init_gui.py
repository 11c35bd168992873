"""The workbench. FreeCAD imports this module when its GUI starts."""

import FreeCADGui

from freecad.gearcad.icons import icon


class GearcadWorkbench(FreeCADGui.Workbench):
    MenuText = "gearcad"
    ToolTip = "Noncircular gears and curved face gears, verified in mesh"
    Icon = icon("flat-pair")

    def Initialize(self) -> None:
        from freecad.gearcad.commands import COMMANDS

        for name, command in COMMANDS.items():
            FreeCADGui.addCommand(name, command)
        self.appendToolbar("gearcad", list(COMMANDS))
        self.appendMenu("&gearcad", list(COMMANDS))

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


FreeCADGui.addWorkbench(GearcadWorkbench())
