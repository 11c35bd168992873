"""The table that says how files are written."""

from dataclasses import dataclass
from typing import Annotated

from gearcad.design.keys import Length, Table


@dataclass(frozen=True, kw_only=True)
class Output(Table):
    """How closely the files follow the exact shape."""

    section = "output"
    tolerance: Annotated[float, Length("For DXF and STEP.", low=1e-5, high=0.5)] = 0.001
    mesh_tolerance: Annotated[float, Length("For STL; absolute.", low=1e-4, high=1)] = 0.01
