"""What the steps of a build have to say: findings, figures and plots."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from gearcad.errors import Remedy, describe_remedy
from gearcad.numerics import Reals

Severity = Literal["info", "warn", "fail"]
Verdict = Literal["pass", "warn", "fail"]


@dataclass(frozen=True)
class Finding:
    """One remark on a pair. ``angle`` is the driver's travel in degrees; teeth count from 0."""

    severity: Severity
    code: str
    message: str
    part: str | None = None
    tooth: int | None = None
    angle: float | None = None
    remedy: Remedy = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.message} {describe_remedy(self.remedy)}".strip()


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
    """The result of one analysis. ``figures`` is merged into report.json, table by table."""

    figures: Mapping[str, Any] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    plots: tuple[Plot, ...] = ()
    pictures: tuple[Picture, ...] = ()

    def __add__(self, other: "Study") -> "Study":
        return Study(
            _merged(self.figures, other.figures),
            self.findings + other.findings,
            self.plots + other.plots,
            self.pictures + other.pictures,
        )


def _merged(first: Mapping[str, Any], second: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(first)
    for name, value in second.items():
        both_tables = isinstance(value, Mapping) and isinstance(result.get(name), Mapping)
        result[name] = _merged(result[name], value) if both_tables else value
    return result


def verdict(findings: Iterable[Finding]) -> Verdict:
    """The worst that the findings say."""
    severities = {finding.severity for finding in findings}
    return "fail" if "fail" in severities else "warn" if "warn" in severities else "pass"
