"""The public names, which ``gearcad`` hands out."""

from gearcad.design.body import Body
from gearcad.design.curves import (
    Circle,
    Eccentric,
    Ellipse,
    Formula,
    Fourier,
    Lemniscate,
    Motion,
    Pascal,
    Ratio,
)
from gearcad.design.data.families import Drawn, Tabulated
from gearcad.design.duty import Load, Pump
from gearcad.design.gearing import Corners, Cutter, Mate, Teeth
from gearcad.design.output import Output
from gearcad.design.read import load_design
from gearcad.design.whole import Design
from gearcad.errors import DesignError, GearcadError, OutputError, PairFailedError
from gearcad.explore import Optimum, Sweep, optimize, sweep
from gearcad.pair import Pair, Part, build
from gearcad.plugins.cadquery import register_cadquery
from gearcad.results import Finding

__all__ = [
    "Body",
    "Circle",
    "Corners",
    "Cutter",
    "Design",
    "DesignError",
    "Drawn",
    "Eccentric",
    "Ellipse",
    "Finding",
    "Formula",
    "Fourier",
    "GearcadError",
    "Lemniscate",
    "Load",
    "Mate",
    "Motion",
    "Optimum",
    "Output",
    "OutputError",
    "Pair",
    "PairFailedError",
    "Part",
    "Pascal",
    "Pump",
    "Ratio",
    "Sweep",
    "Tabulated",
    "Teeth",
    "build",
    "load_design",
    "optimize",
    "register_cadquery",
    "sweep",
]
