"""Running the functions in inside/ in a real FreeCAD, each in a process of its own."""

import ast
import json
import os
import subprocess
from contextlib import contextmanager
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

# Starting FreeCAD and importing scipy is half of a short test. This does it once, and then forks
# for each folder that it is sent, so every call still has a process that nothing else has used.
_FORKER = """\
import os, runpy, signal
import Part, scipy.integrate, scipy.interpolate, scipy.optimize, scipy.spatial

for line in open(0, encoding="utf-8"):
    if not os.fork():
        signal.alarm({patience})
        os.chdir(line.rstrip("\\n"))
        log = os.open("call.log", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
        os.dup2(log, 1), os.dup2(log, 2), os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        try:
            runpy.run_path("call.py")
        finally:
            os._exit(1)
    os.wait()
    os.write(1, b"\\nfinished\\n")
os._exit(0)
"""
_PATIENCE = 300
"""In seconds, for one call."""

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
    forker: subprocess.Popen | None = None
    """From `forking`. Without it, or with the GUI, FreeCAD is started afresh for each call."""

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
        said = self._forked() if self.forker and not gui else self._started(script, gui)
        log = "\n".join(line for line in said.splitlines() if "%)" not in line)[-3000:]
        assert reply.is_file(), log
        result = json.loads(reply.read_text())
        assert "error" not in result, f"{result['error']}\n{log}"
        # FreeCAD swallows what a proxy or a command raises, and only prints it.
        raised = [line for line in said.splitlines() if line.startswith("<class '")]
        assert all("gearcad.errors" in line for line in raised) or "without" in function, log
        assert "Traceback" not in said or "without" in function, log
        return result["value"]

    def _forked(self):
        print(self.folder, file=self.forker.stdin, flush=True)
        assert "finished\n" in self.forker.stdout, "FreeCAD has stopped"
        return (self.folder / "call.log").read_text("utf-8", errors="replace")

    def _started(self, script, gui):
        window = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x900x24", "freecad"]
        return subprocess.run(
            [*(window if gui else ["freecadcmd"]), script],
            cwd=self.folder,
            env=environment(self.home),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=_PATIENCE,
        ).stdout


@contextmanager
def forking(home):
    """A FreeCAD without its GUI that waits for calls. It ends when its input is closed."""
    (home / "user.cfg").write_text(_SETTINGS)
    (home / "forker.py").write_text(_FORKER.format(patience=_PATIENCE))
    with subprocess.Popen(
        ["freecadcmd", "forker.py"],
        cwd=home,
        env=environment(home),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        yield process


def environment(home):
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    return {**kept, "FREECAD_USER_HOME": str(home)}


def checks(module):
    """The functions of a module in inside/ that take nothing and assert for themselves."""
    tree = ast.parse((INSIDE / f"{module}.py").read_text())
    names = [node.name for node in tree.body if isinstance(node, ast.FunctionDef)]
    return [f"{module}.{name}" for name in names if name.startswith("check_")]
