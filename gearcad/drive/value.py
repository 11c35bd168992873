"""A built pair, as everything after the build sees it."""

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gearcad.analysis.mesh import Mesh
from gearcad.design.whole import FORMAT, Design
from gearcad.numerics import Reals
from gearcad.pitch.rolling import Rolling
from gearcad.pitch.sizing import Sized
from gearcad.results import Finding, Study, Verdict, verdict
from gearcad.shapes.part import Part
from gearcad.shapes.solids import Solid
from gearcad.teeth.gears import Gear
from gearcad.version import __version__

_WORST_FIRST = ("fail", "warn", "info")


@dataclass(frozen=True)
class Drive:
    """Two parts, their motion, and all that was found out about them."""

    design: Design
    sized: Sized
    parts: tuple[Part, Part]
    study: Study
    gears: tuple[Gear, ...] = ()
    """The flat gears' sections at z = 0: both, a face gear's pinion alone, or none."""
    mesh: Mesh | None = None
    """What the verifier measured on those sections, for a flat pair that holds together."""
    printed: tuple[Part, Part] | None = None
    """The parts less the print allowance, if there is one."""
    plate: Solid | None = None

    @property
    def rolling(self) -> Rolling:
        return self.sized.rolling

    @property
    def findings(self) -> list[Finding]:
        """The worst first."""
        return sorted(self.study.findings, key=lambda finding: _WORST_FIRST.index(finding.severity))

    @property
    def verdict(self) -> Verdict:
        return verdict(self.study.findings)

    def positions(self, t: Reals) -> tuple[Reals, Reals]:
        """For ``Part.pose``: where both parts are when the driver has travelled t radians."""
        mate = self.rolling.driven_position(t)
        return -t, mate * (self.rolling.divisor if self.parts[1].slides else 1)

    def poses(self, angle: float) -> tuple[Reals, Reals]:
        """Both parts' 4×4 matrices when the driver has travelled ``angle`` degrees."""
        driver, mate = self.positions(np.array(math.radians(angle)))
        return self.parts[0].pose(float(driver)), self.parts[1].pose(float(mate))

    @cached_property
    def report(self) -> dict[str, Any]:
        """The content of report.json."""
        rolling = self.rolling
        head: dict[str, Any] = {
            "gearcad": __version__,
            "format": FORMAT,
            "verdict": self.verdict,
            "findings": [asdict(finding) for finding in self.findings],
            "mate": rolling.mate,
            "center_distance": rolling.center_distance,
            "module": self.sized.module or None,
            "scale": self.sized.scale,
            "travel": math.degrees(rolling.travel),
        }
        swing = float(rolling.advance(np.array(rolling.travel)))
        if rolling.mate == "rack":
            head["driven_travel"] = swing
        elif not rolling.curve.closed:
            head["driven_swing"] = math.degrees(swing)
        head["parts"] = {
            part.name: {
                "teeth": part.teeth or None,
                "lobes": track.lobes,
                "pitch_length": track.length,
                "placement": part.placement,
            }
            for part, track in zip(self.parts, rolling.tracks, strict=True)
        }
        return dict(_plain((Study(head) + self.study).figures))


def _plain(value: Any) -> Any:
    """The value in JSON's own types, which have no infinity."""
    if isinstance(value, dict):
        return {name: _plain(entry) for name, entry in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
