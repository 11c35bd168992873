"""The tables that describe the teeth, and the tool that cuts them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from gearcad.design.keys import Angle, Choice, Count, Flag, Length, Number, Table
from gearcad.design.mate import MateKind
from gearcad.text import LENGTH_UNITS

MAX_TEETH = 5000
MIN_TEETH = 4
DEFAULT_BACKLASH = 0.05
"""In modules."""


@dataclass(frozen=True, kw_only=True)
class Teeth(Table):
    """The teeth. Without this table a build gives pitch curves, motion and analysis only."""

    section = "teeth"
    count: Annotated[
        int | None,
        Count(
            "The driver's teeth; on an open curve, the pitches along its travel.",
            30,
            low=1,
            high=MAX_TEETH,
        ),
    ] = None
    module: Annotated[
        float | None, Length("The transverse module: the pitch over π.", 2, low=0.01, high=200)
    ] = None
    diametral_pitch: Annotated[
        float | None,
        Number(
            "Instead of the module: teeth to the inch of pitch diameter.", 16, low=0.127, high=2540
        ),
    ] = None
    pressure_angle: Annotated[float, Angle("Of the generating rack.", low=10, high=35)] = 20.0
    addendum: Annotated[
        float, Number("A tooth's height above the pitch curve.", low=0.3, high=2, unit="modules")
    ] = 1.0
    dedendum: Annotated[
        float, Number("A gap's depth below the pitch curve.", low=0.4, high=2.5, unit="modules")
    ] = 1.25
    backlash: Annotated[
        float | None,
        Length(
            "The total normal backlash of both flanks; 0.05 module unless given.",
            0.1,
            low=0,
            high=100,
        ),
    ] = None
    shift: Annotated[
        float,
        Number(
            "Profile shift: plus on the driver, minus on the mate.", low=-1, high=1, unit="modules"
        ),
    ] = 0.0
    phase: Annotated[
        float,
        Number("0 centres a driver tooth on t = 0, and 0.5 a gap.", low=-1, high=1, unit="pitches"),
    ] = 0.0
    relief: Annotated[bool, Flag("Trim tips that would collide.")] = True
    helix_angle: Annotated[
        float, Angle("Positive makes the driver right-handed.", low=-45, high=45)
    ] = 0.0
    herringbone: Annotated[bool, Flag("Reverse the helix at half the width.")] = False

    def check(self) -> None:
        if self.module and self.diametral_pitch:
            cause = "it fixes the module, so give only one of the two."
            raise self.refusal("diametral_pitch", cause, module=None)
        if self.count is None and self.module is None and self.diametral_pitch is None:
            raise self.refusal("count", "give a count, a module, or both.", count=30)
        if self.dedendum < self.addendum + 0.02:
            cause = "it must exceed the addendum, or the tips strike the mate's roots."
            raise self.refusal("dedendum", cause, dedendum=round(self.addendum + 0.25, 3))
        if abs(self.shift) > self.addendum - 0.099:
            cause = "it would put one gear's tips at or below its pitch curve."
            most = math.copysign(round(self.addendum - 0.1, 3), self.shift)
            raise self.refusal("shift", cause, shift=most)
        if self.herringbone and not self.helix_angle:
            raise self.refusal("herringbone", "it needs a helix angle.", helix_angle=25)

    @property
    def metric(self) -> "Teeth":
        """The same teeth, with a module in place of any diametral pitch."""
        return Teeth(**in_modules(self.given()))

    def require_suits(self, mate: MateKind) -> None:
        """Refuse a helix where the mate cannot have one."""
        if self.helix_angle and mate.spur_only:
            cause = f"{mate.noun} meshes with a pinion whose teeth are straight."
            raise self.refusal("helix_angle", cause, helix_angle=None, herringbone=None)

    def normal_backlash(self, module: float) -> float:
        """In millimetres, as given or by default."""
        return DEFAULT_BACKLASH * module if self.backlash is None else self.backlash


def in_modules(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Keys of [teeth], with any diametral pitch P as the module 25.4 mm / P."""
    converted = dict(keys)
    if (pitch := converted.pop("diametral_pitch", None)) is not None:
        converted.setdefault("module", pitch and LENGTH_UNITS["in"] / pitch)
    return converted


@dataclass(frozen=True, kw_only=True)
class Cutter(Table):
    """The tool whose envelope the teeth are."""

    section = "cutter"
    type: Annotated[
        Literal["auto", "hob", "shaper"],
        Choice(
            "auto chooses for each part; hob and shaper give what that tool really leaves.",
            options=("auto", "hob", "shaper"),
            synonyms={
                "auto": "automatic",
                "hob": "hobbing hobbed rack",
                "shaper": "shaping shaped pinion",
            },
        ),
    ] = "auto"
    teeth: Annotated[int | None, Count("The shaper's teeth.", 20, low=6, high=500)] = None
    tip_radius: Annotated[
        float,
        Number("Reduced to a full round where it does not fit.", low=0, high=1, unit="modules"),
    ] = 0.38

    def check(self) -> None:
        if self.type == "shaper" and self.teeth is None:
            raise self.refusal("teeth", "a shaper needs its number of teeth.", teeth=20)
        if self.type != "shaper" and self.teeth is not None:
            raise self.refusal("teeth", "only a shaper has a number of teeth.", type="shaper")
