"""A curve as a plain function, which is what every family hands to the pitch step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from gearcad.errors import Remedy
from gearcad.numerics import Function, Points, Reals
from gearcad.results import Finding

MAX_LOBES = 200
CORRECTABLE = 0.05
"""The share of its size by which ``close = true`` may move a curve, or scale a law unwarned."""


@dataclass(frozen=True, eq=False)
class Silhouette:
    """A shape as the user drew or listed it: a polygon in millimetres, with y up."""

    points: Points
    axis: complex | None
    """Among those points; None if a fit is to choose it."""
    y_down: bool = False
    """Whether the user's own y runs the other way, as in an SVG."""
    start: float | None = None
    """For an open curve: the angle about the axis at which its travel starts."""
    findings: tuple[Finding, ...] = ()
    """What reading it had to say."""
    is_polygon: bool = False
    """Whether its sides are exactly straight."""
    is_fitted: bool = False
    """Whether the pitch curve was fitted to it, and does not simply follow it."""


@dataclass(frozen=True)
class Profile:
    """A radius in millimetres, or a speed ratio, as a function of the driver's angle in radians.

    A closed profile covers one lobe from 0. A closed ratio with no ``lobes`` covers a whole turn,
    and its lobes are found. An open profile covers ``span``.
    """

    quantity: Literal["radius", "ratio"]
    function: Function
    key: str
    """The design key to name when the function is at fault."""
    lobes: int | None = None
    span: float | None = None
    breaks: Sequence[float] | Reals = ()
    """Angles at which the function or one of its derivatives may jump."""
    close: bool = False
    """Whether a small failure to close is corrected rather than refused."""
    findings: tuple[Finding, ...] = ()
    for_rack: bool | None = None
    """Whether a law is a rack's travel rather than a gear's angle; None if it could be either."""
    rescaled: Callable[[float, float], Remedy] | None = None
    """Given k and c, the keys that make the function k·f + c."""
    repeated: Callable[[int], Remedy] | None = None
    """Given n, any keys that make the function run its course n times as often."""
    steps: bool | None = None
    """Whether jumps are kept as steps; None if the family has no such key."""
    shape: Silhouette | None = None
    """For a curve that was given as a shape, and not as a formula or a law."""
