"""The tables that describe the pair's work, for the analyses."""

from dataclasses import dataclass
from typing import Annotated

from gearcad.design.keys import Angle, Length, Number, Table


@dataclass(frozen=True, kw_only=True)
class Load(Table):
    """How fast and how hard the driver is turned."""

    section = "load"
    rpm: Annotated[float, Number("The driver's steady speed.", low=0.001, unit="rpm")] = 60.0


@dataclass(frozen=True, kw_only=True)
class Pump(Table):
    """A differential velocity vane pump, driven by two of these pairs."""

    section = "pump"
    radius: Annotated[float, Length("The vanes' outer radius.", 90)]
    hub_radius: Annotated[float, Length("The radius of the vanes' hub.", 20, low=0)]
    height: Annotated[float, Length("The vanes' length along the axis.", 50)]
    rpm: Annotated[float | None, Number("The input speed.", 500, low=0.001, unit="rpm")] = None
    install_angle: Annotated[
        float | None, Angle("Between the two drivers; half a lobe unless given.", 90)
    ] = None
