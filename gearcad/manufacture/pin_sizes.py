"""What is read over seated pins: from the part's axis or back, and across two gaps."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearcad.errors import millimetres
from gearcad.manufacture.flank_surfaces import Flanks
from gearcad.manufacture.pins import PinGauge, Seats
from gearcad.numerics import Indices, Reals, dot, require_converged, unit
from gearcad.results import Figures, Finding, Range, Study
from gearcad.teeth.gear import Gear

_MOST_ACROSS = 4
_MOST_LEAN = math.radians(25)
"""Of the measuring force from the way into a gap. With more, it would roll a pin out."""
_ANVIL = 3.25
"""In millimetres: the radius of a usual micrometer's measuring face."""


@dataclass(frozen=True)
class Across:
    """The size over the pins in two gaps, or between them in a ring."""

    gap: int
    other_gap: int
    size: float


@dataclass(frozen=True)
class PinFigures(Figures):
    """The pin or ball, the range of its sizes from the axis, and some sizes across two gaps."""

    section = "pins"
    diameter: float
    is_ball: bool
    from_axis: Range
    across: Sequence[Across]


@dataclass(frozen=True)
class PinSizes:
    """The pins of one part, in the gaps in which they rest.

    ``gear`` is its plane section, if it has one. ``back`` is the z of a part that has none.
    """

    name: str
    gauge: PinGauge
    seats: Seats
    flanks: Flanks
    gear: Gear | None
    back: float

    @property
    def diameter(self) -> float:
        return float(self.seats.diameter[0])

    @property
    def noun(self) -> str:
        return "pin" if self.flanks.is_prismatic else "ball"

    @property
    def datum(self) -> str:
        """What the readings are taken from."""
        return "axis" if self.gear and self.gear.backing.form.has_axis else "back"

    @property
    def is_inside(self) -> bool:
        return bool(self.gear and self.gear.backing.is_internal)

    def readings(self, seats: Seats | None = None) -> Reals:
        """The size from the datum to the side of each pin that stands out of its gap."""
        seats = seats or self.seats
        if not self.gear:
            centres = seats.centre[:, 2] - self.back
        elif self.datum == "back":
            centres = self.gear.backing.size - seats.level.real
        else:
            centres = np.abs(seats.level)
        return np.asarray(centres + self._beyond_centre / 2)

    def sizes_across(self, rows: Indices, others: Indices, seats: Seats | None = None) -> Reals:
        level = (seats or self.seats).level
        return np.abs(level[rows] - level[others]) + self._beyond_centre

    @cached_property
    def across(self) -> list[Across]:
        """A few pairs of gaps that face away from each other, with room for a micrometer."""
        if not self.gear or self.datum != "axis":
            return []
        found: dict[frozenset[int], Across] = {}
        for rows in np.array_split(np.arange((len(self.seats.gap) + 1) // 2), _MOST_ACROSS):
            pairs = ((row, self._opposite(row)) for row in rows.tolist())
            new = (each for each in pairs if each[1] >= 0 and frozenset(each) not in found)
            if pair := next(new, None):
                size = float(self.sizes_across(*np.array(pair)))
                gap, other = self.seats.gap[list(pair)].tolist()
                found[frozenset(pair)] = Across(gap, other, size)
        return list(found.values())

    def _opposite(self, row: int) -> int:
        """The row whose gap best faces away from this one's, or −1 if it cannot be measured."""
        level, outward = self.seats.level, self.seats.outward[:, :2] @ [1, 1j]
        line = unit(level[row] - level) * (-1 if self.is_inside else 1)
        alignment = np.minimum(dot(unit(outward[row]), line), -dot(unit(outward), line))
        other = int(alignment.argmax())
        ends = (level[row], line[other]), (level[other], -line[other])
        is_free = self.is_inside or all(self._takes_anvil(*each) for each in ends)
        return other if is_free and alignment[other] > math.cos(_MOST_LEAN) else -1

    def excess(self, size_of: Callable[[Seats], Reals], gaps: Indices, measured: Reals) -> Reals:
        """For each measured size: by how much the flanks that it touches have too much metal.

        ``gaps`` has a row for each size, and none comes twice. A pin rests in thicker flanks just
        as one that is so much larger would rest in the true ones.
        """

        def size(excess: Reals) -> Reals:
            grown = np.zeros(self.flanks.teeth)
            grown[gaps] = excess[:, None]
            seats = self.gauge.seats(self.diameter + 2 * grown[self.gauge.gaps])
            return size_of(seats.chosen(np.isin(seats.gap, self.seats.gap)))

        step, excess = 1e-4 * self.flanks.module, np.zeros(len(gaps))
        for _ in range(5):
            now = size(excess)
            excess = excess + (measured - now) * step / (size(excess + step) - now + 1e-30)
            excess = np.clip(excess, -self.diameter / 4, self.diameter / 4)
        require_converged(size(excess) - measured, 1e-5 * self.flanks.module, "the flanks")
        return excess

    def study(self) -> Study:
        figures = PinFigures(
            self.diameter, self.noun == "ball", Range.of(self.readings()), self.across
        )
        return Study((figures,))

    @property
    def _beyond_centre(self) -> float:
        return -self.diameter if self.is_inside else self.diameter

    def _takes_anvil(self, centre: complex, outward: complex) -> bool:
        """Whether a flat measuring face reaches the pin before it reaches any tooth."""
        assert self.gear is not None
        local = (self.gear.outline.spans[:, 0] - centre) * outward.conjugate()
        return bool(local.real[np.abs(local.imag) < _ANVIL].max(initial=0) < self.diameter / 2)


def size_over_pins(
    name: str, flanks: Flanks, gear: Gear | None, back: float, given: float | None
) -> tuple[PinSizes | None, list[Finding]]:
    """With the ``given`` pin, or else a stock one. None if it rests in no gap."""
    gauge = PinGauge(flanks, closed=not gear or gear.spacing.closed)
    seats = gauge.seats(np.full(len(gauge.gaps), given)) if given else gauge.stock_seats()
    if not seats or not len(seats.gap):
        return None, []
    sizes = PinSizes(name, gauge, seats, flanks, gear, back)
    findings = list(_findings(sizes, bool(given)))
    resting = seats.chosen(seats.on_flanks)
    return replace(sizes, seats=resting) if len(resting.gap) else None, findings


def _findings(sizes: PinSizes, is_given: bool) -> Iterator[Finding]:
    seats, module = sizes.seats, sizes.flanks.module
    if not (faults := list(seats.faults(module))):
        return
    listed = ", and ".join(f"{words} in {where.sum()} gap(s)" for words, where in faults)
    message = f"In the {sizes.name}, a {sizes.noun} of {sizes.diameter:g} mm {listed}."
    message += " A gap in which it does not rest has no size." * (not seats.on_flanks.all())
    stock = sizes.gauge.stock_seats() if is_given else None
    tooth = int(seats.gap[faults[0][1].argmax()])
    if stock and not list(stock.faults(module)):
        message += f" One of {millimetres(stock.diameter[0])} suits it."
        yield Finding("warn", "pin", message, sizes.name, tooth, remedy={"output.pin": None})
    else:
        message += " No one stock size suits all its gaps."
        yield Finding("warn" if is_given else "info", "pin", message, sizes.name, tooth)
