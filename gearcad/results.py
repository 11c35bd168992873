"""What the steps of a build have to say: figures, findings and plots."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, TypeVar

import numpy as np

from gearcad.errors import Option, Remedy, describe_ways
from gearcad.numerics import Indices, Reals

Severity = Literal["info", "warn", "fail"]
Verdict = Literal["pass", "warn", "fail"]
Row = tuple[str, str]
"""A label and its value, worded for people."""


@dataclass(frozen=True)
class Finding:
    """One remark on the gears. ``angle`` is the driver's travel in degrees; teeth count from 0."""

    severity: Severity
    code: str
    message: str
    part: str | None = None
    tooth: int | None = None
    angle: float | None = None
    remedy: Remedy = field(default_factory=dict)
    options: tuple[Option, ...] = ()
    """The best few remedies with their costs, if they were compared. The first is ``remedy``."""

    def offering(self, options: Iterable[Option]) -> "Finding":
        found = tuple(options)
        return replace(self, remedy=found[0].remedy if found else {}, options=found)

    def __str__(self) -> str:
        return f"{self.message} {describe_ways(self.remedy, self.options)}".strip()


@dataclass(frozen=True)
class Figures:
    """Base of the typed results. Their fields are named as report.json names them.

    A field whose default is None is left out of the report while it has that value.
    """

    section: ClassVar[str] = ""
    """The table of the report that holds the fields, if they have one of their own."""

    def rows(self) -> Iterable[Row]:
        """The few figures that belong in a summary."""
        return ()

    def rows_of(self, part: str) -> Iterable[Row]:
        """The same, for figures of one part."""
        return ()

    def specification(self) -> Iterable[Row]:
        """Those of one part that belong on its drawing."""
        return ()

    def caveats(self) -> Iterable[str]:
        """Sentences that nobody should miss, which therefore stand in the verdict's own line."""
        return ()


_Kind = TypeVar("_Kind", bound=Figures)


@dataclass(frozen=True)
class Range:
    """The least and the greatest value of a quantity through the cycle."""

    min: float
    max: float
    unit: str | None = None

    @staticmethod
    def of(values: Reals, unit: str | None = None) -> "Range":
        return Range(float(values.min()), float(values.max()), unit)


@dataclass(frozen=True)
class Peak:
    """The greatest value of a quantity, and the driver's angle in degrees at which it comes."""

    value: float
    angle: float | None
    part: str | None = None


@dataclass(frozen=True)
class Plot:
    """Named curves over one axis. Labels carry their units, as in ``"Driver angle (°)"``."""

    title: str
    x_label: str
    y_label: str
    x: Reals
    series: Mapping[str, Reals]
    least_span: float = 0.0
    """The vertical axis covers at least this much, so that rounding noise does not fill it."""


@dataclass(frozen=True)
class Picture:
    """A drawing for the report. ``svg`` is markup, so any user's text in it must be escaped."""

    title: str
    svg: str


@dataclass(frozen=True)
class Study:
    """The results of one analysis, or the sum of several."""

    figures: tuple[Figures, ...] = ()
    findings: tuple[Finding, ...] = ()
    plots: tuple[Plot, ...] = ()
    pictures: tuple[Picture, ...] = ()

    def __add__(self, other: "Study") -> "Study":
        return Study(
            self.figures + other.figures,
            self.findings + other.findings,
            self.plots + other.plots,
            self.pictures + other.pictures,
        )

    def find(self, kind: type[_Kind]) -> _Kind | None:
        """The figures of that class, if the study has them."""
        return next((each for each in self.figures if isinstance(each, kind)), None)


@dataclass(frozen=True)
class Locator:
    """Turns a place in one mesh into the part, tooth and angle by which the user knows it.

    Within a mesh, gear 0 drives gear 1, and t is the angle of gear 0. For a lone pair, those are
    the user's terms already.
    """

    names: tuple[str, str] = ("driver", "driven")
    direction: int = 1
    """−1 if the other flanks carry the load than in a lone pair."""
    travel_at: Callable[[Reals], Reals] = np.asarray
    """The travel of the mechanism's driver at each t; NaN for a t that is never reached."""
    teeth: tuple[Indices | None, Indices | None] = (None, None)
    """For each gear that the mesh numbers differently from its part: the part's numbers."""
    start: float | None = None
    """The t at which a stage of a train starts, if it can turn without end."""
    way: int = 1
    """−1 if t falls from there as the mechanism runs."""
    lead: float = 0.0
    """Whole periods of the mesh that are taken from a place's t, so that it is met early on."""

    def angle(self, t: float) -> float | None:
        """The driver's travel in degrees."""
        travel = float(self.travel_at(np.array(t - self.lead)))
        return None if math.isnan(travel) else math.degrees(travel)

    def tooth(self, gear: int, tooth: int) -> int:
        numbers = self.teeth[gear]
        return tooth if numbers is None else int(numbers[tooth % len(numbers)])

    def plot(
        self, title: str, label: str, t: Reals, series: Mapping[str, Reals], least_span: float
    ) -> Plot:
        """Curves over the mesh's t, from 0 until they repeat, as a plot over the driver's angle."""
        if self.start is not None:
            t = self.start + self.way * (self.way * (t - self.start) % t.max())
        travel = self.travel_at(t)
        order = np.argsort(travel, kind="stable")[: int(np.isfinite(travel).sum())]
        curves = {name: values[order] for name, values in series.items()}
        return Plot(title, "Driver angle (°)", label, np.degrees(travel[order]), curves, least_span)


def verdict(findings: Iterable[Finding]) -> Verdict:
    """The worst that the findings say."""
    severities = {finding.severity for finding in findings}
    return "fail" if "fail" in severities else "warn" if "warn" in severities else "pass"
