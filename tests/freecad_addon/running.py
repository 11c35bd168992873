"""Running the functions in inside/ in a real FreeCAD, each in a process of its own."""

import ast
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

INSIDE = Path(__file__).parent / "inside"
ROOT = Path(__file__).parents[2]

_CALL = """\
import json, os, sys, traceback
import FreeCAD
sys.path.append({inside!r})

def call():
    try:
        import {module}
        reply = {{"value": {module}.{function}(*json.loads({arguments!r}))}}
        assert not {{"cadquery", "OCP"}} & set(sys.modules)
    except BaseException:
        reply = {{"error": traceback.format_exc()}}
    finish(reply)

def finish(reply):
    with open("reply.json", "w") as file:
        json.dump(reply, file)
    sys.stdout.flush()
    os._exit(0)

def watch():
    box = QtGui.QApplication.activeModalWidget()
    if isinstance(box, QtGui.QMessageBox) and box.windowTitle() != "gearcad":
        finish({{"error": "FreeCAD asks: " + box.text()}})

if FreeCAD.GuiUp:
    from PySide import QtCore, QtGui
    timer = QtCore.QTimer(timeout=watch)
    timer.start(1000)
    QtCore.QTimer.singleShot(0, call)
else:
    call()
"""

# The usual first workbench opens a web browser, which the tests have no use for.
_SETTINGS = """\
<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">
<FCParamGroup Name="Preferences"><FCParamGroup Name="General">
<FCText Name="AutoloadModule">PartWorkbench</FCText>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


@dataclass(frozen=True)
class FreeCad:
    """FreeCAD with a scratch user folder, working in ``folder``."""

    home: Path
    folder: Path

    def run(self, name, *arguments, gui=False):
        """What the function ``module.function`` returns. Its exception fails the test."""
        module, function = name.split(".")
        script, reply = self.folder / "call.py", self.folder / "reply.json"
        reply.unlink(missing_ok=True)
        arguments = json.dumps(arguments, default=str)
        script.write_text(
            _CALL.format(inside=str(INSIDE), module=module, function=function, arguments=arguments)
        )
        (self.home / "user.cfg").write_text(_SETTINGS)
        window = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x900x24", "freecad"]
        done = subprocess.run(
            [*(window if gui else ["freecadcmd"]), script],
            cwd=self.folder,
            env=environment(self.home),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=300,
        )
        log = "\n".join(line for line in done.stdout.splitlines() if "%)" not in line)[-3000:]
        assert reply.is_file(), log
        result = json.loads(reply.read_text())
        assert "error" not in result, f"{result['error']}\n{log}"
        # FreeCAD swallows what a proxy or a command raises, and only prints it.
        raised = [line for line in done.stdout.splitlines() if line.startswith("<class '")]
        assert all("gearcad.errors" in line for line in raised) or "without" in function, log
        assert "Traceback" not in done.stdout or "without" in function, log
        return result["value"]


def environment(home):
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    return {**kept, "FREECAD_USER_HOME": str(home)}


def checks(module):
    """The functions of a module in inside/ that take nothing and assert for themselves."""
    tree = ast.parse((INSIDE / f"{module}.py").read_text())
    names = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
    return [f"{module}.{name}" for name in names if name.startswith("check_")]
