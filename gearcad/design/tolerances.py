"""The table that says how exactly the parts are made."""

from dataclasses import dataclass
from typing import Annotated

from gearcad.design.keys import Choice, Length, Table

PROCESSES = {"filament": 0.3, "resin": 0.1, "laser": 0.127, "mill": 0.127, "wire": 0.01}
"""In millimetres: the ± on a dimension that shops promise. docs/as-made.md names the sources."""


@dataclass(frozen=True)
class Errors:
    """In millimetres, as `Tolerances` describes them."""

    center_distance: float
    profile: float
    runout: float

    @property
    def closing(self) -> float:
        """The most by which the centres close or open. Each part is off by half of its runout."""
        return self.center_distance + self.runout

    def scaled(self, factor: float) -> "Errors":
        return Errors(factor * self.center_distance, factor * self.profile, factor * self.runout)


@dataclass(frozen=True, kw_only=True)
class Tolerances(Table):
    """The errors of making. The gears must run with the worst of them, all at once."""

    section = "tolerances"
    process: Annotated[
        str | None,
        Choice(
            "Usual values for the keys that are not given.",
            "mill",
            options=tuple(PROCESSES),
            synonyms={
                "filament": "fdm fff printer",
                "resin": "sla msla dlp",
                "laser": "lasercut",
                "mill": "milling cnc",
                "wire": "edm wireedm wedm",
            },
            is_usual=True,
        ),
    ] = None
    center_distance: Annotated[
        float | None, Length("±, with the play of the bearings.", 0.05, low=0, high=20)
    ] = None
    profile: Annotated[
        float | None, Length("± on every flank, along its normal.", 0.02, low=0, high=20)
    ] = None
    runout: Annotated[
        float | None, Length("A dial's whole swing, on each part.", 0.02, low=0, high=20)
    ] = None

    def check(self) -> None:
        if not self.given():
            cause = "give a process, or the errors that you have measured."
            raise self.refusal("process", cause, process="mill")

    @property
    def errors(self) -> Errors:
        """A dimension lies between two faces, so a process leaves each off by half as much."""
        usual = PROCESSES[self.process] if self.process else 0.0
        given = {name: size for name, size in self.given().items() if name != "process"}
        return Errors(**{"center_distance": usual, "profile": usual / 2, "runout": 0.0, **given})
