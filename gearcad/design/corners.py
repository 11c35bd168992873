"""The table that says how corners of the pitch curve are blended."""

from dataclasses import dataclass
from typing import Annotated, Literal, get_args

from gearcad.design.keys import Angle, Choice, Number, Table, entries

CornerMethod = Literal["auto", "time", "width", "energy", "inertia", "keep"]
METHOD_KEYS = {"time": "time", "width": "half_width"}
"""The methods that need a further key, each with that key."""


@dataclass(frozen=True, kw_only=True)
class Corners(Table):
    """How corners of the pitch curve are blended. No tool can roll through a corner."""

    section = "corners"
    method: Annotated[
        CornerMethod | None,
        Choice(
            "Unless given: auto for a design with teeth, and keep without.",
            options=get_args(CornerMethod),
        ),
    ] = None
    time: Annotated[
        float | None, Number("For method time: the product ω·T.", 0.16, low=0.002, high=6)
    ] = None
    half_width: Annotated[
        float | None, Angle("For method width: half a blend's angle.", 10, low=0.05, high=170)
    ] = None

    def check(self) -> None:
        for method, name in METHOD_KEYS.items():
            if self.method == method and getattr(self, name) is None:
                example = entries(Corners)[name].key.example
                raise self.refusal(name, f'method "{method}" needs it.', **{name: example})
            if self.method != method and getattr(self, name) is not None:
                remedy = {name: None} if self.method else {"method": method}
                raise self.refusal(name, f'only method "{method}" uses it.', **remedy)
