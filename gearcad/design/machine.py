"""The table that says which machine the G-code is for."""

from dataclasses import dataclass
from typing import Annotated, Literal, get_args

from gearcad.design.keys import Choice, Count, Length, Number, Table

Process = Literal["mill", "laser", "wire", "hob", "shaper"]
USED_BY = {
    "step_down": ("mill", "hob", "shaper"),
    "tabs": ("mill",),
    "safe_height": ("mill", "hob", "shaper"),
    "speed": ("mill", "laser", "shaper"),
    "hob_diameter": ("hob",),
}


@dataclass(frozen=True, kw_only=True)
class Machine(Table):
    """The machine for which G-code is written. With this table, every build proves the programs."""

    section = "machine"
    process: Annotated[
        Process | None,
        Choice(
            "A mill unless given.",
            "mill",
            options=get_args(Process),
            synonyms={
                "mill": "milling router cnc",
                "laser": "waterjet plasma",
                "wire": "edm wireedm wedm",
                "hob": "hobbing hobber",
                "shaper": "shaping",
            },
            is_usual=True,
        ),
    ] = None
    feed: Annotated[
        float | None,
        Length(
            "A minute: along the cut, or for a hob or shaper along the pitch curve.",
            300,
            low=0.01,
            high=100_000,
        ),
    ] = None
    step_down: Annotated[
        float | None,
        Length("The depth of a pass; for a hob, its feed in one turn of the work.", 0.5, low=0.005),
    ] = None
    tabs: Annotated[
        int | None, Count("Bridges that hold a milled part; 4 unless given.", 4, low=0, high=24)
    ] = None
    speed: Annotated[
        float | None,
        Number(
            "The S word: a spindle's rpm, a laser's power, or a shaper's strokes a minute.",
            12_000,
            low=0.01,
            high=200_000,
        ),
    ] = None
    safe_height: Annotated[
        float, Length("Above the stock and its clamps, for rapid moves.", low=0.5, high=500)
    ] = 5.0
    hob_diameter: Annotated[
        float | None, Length("It sets the length of the approach; 40 modules unless given.", 70)
    ] = None

    def check(self) -> None:
        # Always given, since a design file leaves out a table that has only defaults.
        object.__setattr__(self, "process", self.process or "mill")
        for name, processes in USED_BY.items():
            if name in self.given() and self.process not in processes:
                cause = f'the process "{self.process}" has no use for it.'
                raise self.refusal(name, cause, **{name: None})
