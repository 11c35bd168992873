"""What a person wants of a drive, in a few numbers, and the design that gives it."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Annotated, Any, ClassVar

from gearcad.analysis.pump import PumpFigures
from gearcad.design.keys import Angle, Count, FormulaText, Length, Number, Table
from gearcad.design.read import load_design
from gearcad.explore.editing import edited
from gearcad.mechanism.build import pitch_mechanism
from gearcad.mechanism.first_design import suitable_teeth

Tables = dict[str, Any]
_FEWEST_TEETH = 18
"""On a round pinion: a rack of 20° undercuts fewer."""
_STEEPEST_STAGE = 5
"""The greatest reduction that one stage of a train is given."""
_PLANETS = 3
_CENTRES = Length("Centre distance", 60, low=5, high=2000)
_BORE = Length("Shaft diameter", 8, low=0.5, high=500)
_MODULE = Length("Module (tooth size)", 1.5, low=0.1, high=50)
_SWING = Number("Fastest speed over slowest; 1 is steady", 1, low=1, high=6, unit=": 1")


@dataclass(frozen=True, kw_only=True)
class Wish(Table):
    """A subclass's docstring is its title on the page, and each key's help is its label."""

    section = "wish"
    name: ClassVar[str]
    bore: Annotated[float | None, _BORE] = None

    def tables(self) -> Tables:
        raise NotImplementedError

    def purpose(self) -> str:
        """The design's opening comment, with the figures that it really has."""
        raise NotImplementedError

    def text(self) -> str:
        return edited(f"# {self.purpose()}\n", {"format": 1, **self.tables()})

    def _bodies(self, *names: str) -> Tables:
        return {name: {"bore": self.bore} for name in names or ("driver", "driven") if self.bore}

    def _with_teeth(self, tables: Tables) -> Tables:
        teeth = suitable_teeth(load_design(tables, {"teeth.count": 60}))
        return tables | {"teeth": {"count": teeth["teeth.count"]}} | self._bodies()


@dataclass(frozen=True, kw_only=True)
class QuickReturn(Wish):
    """A quick return: half of the driven gear's turn is slow, and half is quick."""

    name = "quick-return"
    ratio: Annotated[float, Number("Slow time over quick time", 2, low=1.02, high=6, unit=": 1")]
    center_distance: Annotated[float, _CENTRES]

    def tables(self) -> Tables:
        """Twin ellipses about their foci have tan(φ₂/2) = k·tan(φ₁/2), with k = (1 − e)/(1 + e).
        The mate's quick half turn therefore takes 4·atan k of the driver's turn."""
        k = math.tan(math.pi / 2 / (1 + self.ratio))
        return self._with_teeth({"curve": _ellipse(self.center_distance / 2, k)})

    def purpose(self) -> str:
        return f"A quick return of {self.ratio:g} to 1, on {self.center_distance:g} mm centres."


@dataclass(frozen=True, kw_only=True)
class SpeedSwing(Wish):
    """A speed that rises and falls."""

    name = "speed-swing"
    swing: Annotated[float, Number("Fastest speed over slowest", 2, low=1.02, high=25, unit=": 1")]
    lobes: Annotated[int, Count("Times in a turn", 2, low=1, high=8)]
    center_distance: Annotated[float, _CENTRES]

    def tables(self) -> Tables:
        curve = _ellipse(self.center_distance / 2, self.swing**-0.5)
        return self._with_teeth({"curve": curve | {"lobes": self.lobes}})

    def purpose(self) -> str:
        return f"A speed that swings {self.swing:g} to 1, on {self.center_distance:g} mm centres."


@dataclass(frozen=True, kw_only=True)
class SpeedLaw(Wish):
    """A speed that follows my formula."""

    name = "speed-law"
    speed_ratio: Annotated[
        str, FormulaText("Driven speed over driver's, at its angle t", "1 + 0.3*cos(t)")
    ]
    center_distance: Annotated[float, _CENTRES]

    def tables(self) -> Tables:
        """Its teeth are only a start, since a law that is refused is to be mended on the page."""
        curve = {"type": "ratio", "speed_ratio": self.speed_ratio}
        mate = {"center_distance": self.center_distance}
        return {"curve": curve, "mate": mate, "teeth": {"count": 36}} | self._bodies()

    def purpose(self) -> str:
        return f"Gears from a speed law, on {self.center_distance:g} mm centres."


@dataclass(frozen=True, kw_only=True)
class Reducer(Wish):
    """A train that slows a shaft down."""

    name = "train"
    reduction: Annotated[float, Number("Mean reduction", 12, low=1, high=500, unit=": 1")]
    swing: Annotated[float, _SWING]
    module: Annotated[float, _MODULE]

    def ratios(self) -> list[Fraction]:
        """Of the round stages, the least first, so that no wheel reaches the next shaft."""
        count = max(math.ceil(math.log(self.reduction, _STEEPEST_STAGE) - 1e-9), 1)
        even = self.reduction ** (1 / count)
        simple = {
            Fraction(round(even * under) + more, under)
            for under in (1, 2, 3)
            for more in (-1, 0, 1)
        }
        near = sorted(each for each in simple if 0.7 < each / even < 1.4)

        def completed(first: tuple[Fraction, ...]) -> list[Fraction]:
            last = Fraction(self.reduction / math.prod(first)).limit_denominator(_FEWEST_TEETH + 6)
            return sorted([*first, last])

        def cost(ratios: list[Fraction]) -> tuple[float, Fraction]:
            return round(abs(math.prod(ratios) / self.reduction - 1), 9), ratios[-1] / ratios[0]

        return min(map(completed, product(near, repeat=count - 1)), key=cost)

    def tables(self) -> Tables:
        stages = [_round_pair(each, self.module) for each in self.ratios()]
        if self.swing > 1:  # At the input, so that the speed swings once in each of its turns.
            curve = _ellipse(12 * self.module, self.swing**-0.5)
            stages.insert(0, {"curve": curve, "teeth": {"count": 23, "module": self.module}})
        return stages[0] | self._bodies() | ({"stage": stages[1:]} if stages[1:] else {})

    def purpose(self) -> str:
        swings = f", whose speed swings {self.swing:g} to 1" * (self.swing > 1)
        return f"A reduction of {float(math.prod(self.ratios())):.6g} to 1{swings}."


@dataclass(frozen=True, kw_only=True)
class PlanetaryReducer(Wish):
    """A reducer with its ring held: the sun drives the carrier."""

    name = "planetary-reducer"
    reduction: Annotated[float, Number("Reduction", 5, low=2.5, high=10, unit=": 1")]
    module: Annotated[float, _MODULE]

    def counts(self) -> tuple[int, int]:
        """The teeth of the sun and of a planet. By Willis' equation the reduction is 2 + 2p/s,
        and planets are evenly spaced if their number divides s + p."""
        suns = range(_FEWEST_TEETH, 81)
        both = (
            (s, round(s * (self.reduction / 2 - 1)) + more) for s in suns for more in (-1, 0, 1)
        )
        suited = [(s, p) for s, p in both if p >= _FEWEST_TEETH and (s + p) % _PLANETS == 0]
        small = [each for each in suited if sum(each) <= 2 * sum(suited[0])]
        return min(
            small, key=lambda each: round(abs(2 + 2 * each[1] / each[0] - self.reduction), 9)
        )

    def tables(self) -> Tables:
        sun, planet = self.counts()
        return {
            "teeth": {"count": sun, "module": self.module},
            "planetary": {"planet_teeth": planet, "planets": _PLANETS},
        } | self._bodies("driver", "carrier")

    def purpose(self) -> str:
        sun, planet = self.counts()
        return f"A planetary reducer of {2 + 2 * planet / sun:.6g} to 1."


@dataclass(frozen=True, kw_only=True)
class CornerDrive(Wish):
    """Bevel gears between two shafts that meet."""

    name = "corner"
    shaft_angle: Annotated[float, Angle("Angle between the shafts", 90, low=5, high=150)]
    reduction: Annotated[float, Number("Mean reduction", 2, low=1, high=6, unit=": 1")]
    swing: Annotated[float, _SWING]
    module: Annotated[float, _MODULE]

    @property
    def ratio(self) -> Fraction:
        """A gear whose speed swings needs a lobe for each unit of the denominator."""
        return Fraction(self.reduction).limit_denominator(2 if self.swing > 1 else _FEWEST_TEETH)

    def tables(self) -> Tables:
        tables, (over, under) = _round_pair(self.ratio, self.module), self.ratio.as_integer_ratio()
        if self.swing > 1:
            depth = (self.swing - 1) / (self.swing + 1)
            law = f"{under}/{over}*(1 + {depth:.6g}*cos({f'{under}*' * (under > 1)}t))"
            tables = {"curve": {"type": "ratio", "speed_ratio": law}, "mate": {}}
            tables["teeth"] = {"count": 24 * under, "module": self.module}
        tables["mate"] = {"type": "bevel", "shaft_angle": self.shaft_angle} | tables["mate"]
        return tables | self._bodies()

    def purpose(self) -> str:
        swings = f", whose speed swings {self.swing:g} to 1" * (self.swing > 1)
        return f"Bevel gears of {float(self.ratio):.6g} to 1 at {self.shaft_angle:g}°{swings}."


@dataclass(frozen=True, kw_only=True)
class VanePump(Wish):
    """The gears of a four-vane differential pump."""

    name = "vane-pump"
    displacement: Annotated[
        float, Number("Displacement", 250, low=1, high=50_000, unit="mL a turn")
    ]
    rpm: Annotated[float, Number("Input speed", 500, low=1, high=10_000, unit="rpm")]

    def tables(self) -> Tables:
        """The proportions of the pump of Zhao, Chen and Xu, scaled."""

        def scaled(size: float) -> Tables:
            b, mean, radius, hub, height = (
                float(f"{size * each:.5g}") for each in (9, 62, 90, 20, 50)
            )
            return {
                "curve": {"type": "pascal", "b": b, "l": mean, "lobes": 2},
                "teeth": {"count": 50},
                "pump": {"radius": radius, "hub_radius": hub, "height": height, "rpm": self.rpm},
            }

        figures = pitch_mechanism(load_design(scaled(1))).meshes[0].study.find(PumpFigures)
        assert figures is not None
        return scaled((self.displacement / figures.displacement) ** (1 / 3)) | self._bodies()

    def purpose(self) -> str:
        return f"The gears of a vane pump that displaces {self.displacement:g} mL a turn."


def _ellipse(semi_major: float, least_ratio: float) -> Tables:
    """Against its twin, its speed ratio runs from (1 − e)/(1 + e) to the inverse of that."""
    eccentricity = round((1 - least_ratio) / (1 + least_ratio), 6)
    return {"type": "ellipse", "semi_major": semi_major, "eccentricity": eccentricity}


def _round_pair(reduction: Fraction, module: float) -> Tables:
    over, under = reduction.as_integer_ratio()
    count = under * math.ceil(_FEWEST_TEETH / under)
    return {
        "curve": {"type": "circle", "radius": round(count * module / 2, 9), "lobes": under},
        "mate": {"lobes": over},
        "teeth": {"count": count, "module": module},
    }
