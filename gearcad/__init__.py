"""Noncircular spur, face and bevel gears, cut by simulation and verified in mesh.

The names in ``__all__`` are the public interface. Each is imported when it is first used, so that
importing gearcad costs nothing. ``__init__.pyi`` shows the same names to editors.
"""

from importlib import import_module
from typing import Any

from gearcad.version import __version__ as __version__

_NAMES = {
    "design.body": "Body",
    "design.curves": "Circle Eccentric Ellipse Fourier Lemniscate Pascal Polygon",
    "design.formula_curves": "Formula Motion Ratio",
    "design.data_curves": "Drawn Tabulated",
    "design.duty": "Load Pump",
    "design.corners": "Corners",
    "design.mate": "Mate",
    "design.stage": "Stage Trace",
    "design.teeth": "Cutter Teeth",
    "design.machine": "Machine",
    "design.materials": "Material",
    "design.tolerances": "Tolerances",
    "design.output": "Output",
    "design.planetary": "Planetary",
    "design.read": "load_design",
    "design.design": "Design",
    "errors": "DesignError GearcadError Option OutputError PairFailedError",
    "explore": "Optimum Sweep optimize sweep",
    "api": "Mechanism Pair Part build",
    "plugins.cadquery": "register_cadquery",
    "results": "Finding",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gearcad' has no attribute {name!r}")
    return getattr(import_module(f"gearcad.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
