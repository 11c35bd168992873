"""Many designs from one: sweeps and optimisation."""

from gearcad.explore.optimum import Optimum, optimize
from gearcad.explore.sweeps import Sweep, sweep

__all__ = ["Optimum", "Sweep", "optimize", "sweep"]
