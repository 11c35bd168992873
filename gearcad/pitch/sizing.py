"""Sizing: the pitch curve's length is π · module · count, so the three cannot all be free."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from gearcad.design.teeth import MAX_TEETH, MIN_TEETH, Teeth
from gearcad.errors import DesignError, millimetres
from gearcad.pitch.blends import Blend
from gearcad.pitch.corners import splice
from gearcad.pitch.driver_curve import NOMINAL_SIZE, DriverCurve
from gearcad.pitch.pair import PitchPair
from gearcad.profile import MAX_LOBES
from gearcad.results import Finding

AGREEMENT = 2e-5
"""How closely, relatively, a count, a module and a centre distance must agree if all are given."""


@dataclass(frozen=True)
class SizedPair:
    """The pair at its final size. Without teeth, the count and the module are 0."""

    pair: PitchPair
    count: int
    module: float
    scale: float
    findings: tuple[Finding, ...] = ()
    blends: Sequence[Blend] = ()
    """Those that replaced the corners of the driver's curve, before it was scaled."""

    @property
    def pitch(self) -> float:
        return math.pi * self.module


def count_step(driver: DriverCurve) -> int:
    """The driver's count must be a multiple of this, for the mate's to be whole."""
    if len(driver.polar.steps):  # Each lobe's teeth start afresh at its wall.
        return 1
    if not driver.polar.closed or driver.rolling.freedom.slides:
        return 1
    return driver.polar.lobes // math.gcd(driver.polar.lobes, driver.mate_lobes)


def choose_count(driver: DriverCurve, teeth: Teeth, distance: float | None) -> int:
    """The driver's count: as given if it suits both gears, or else the nearest to the module."""
    step, curve = count_step(driver), driver.polar
    share = driver.mate_lobes / curve.lobes
    smaller = 1 if driver.rolling.freedom.slides else min(share, 1)
    fewest = MIN_TEETH / smaller if curve.closed else 1
    low = step * math.ceil(fewest / step - 1e-9)
    high = step * math.floor(MAX_TEETH / max(share, 1) / step)
    limits = f"Each part takes {MIN_TEETH if curve.closed else 1} to {MAX_TEETH:,} teeth"
    if teeth.count is None:
        if not driver.has_size and distance is None:
            cause = "a law has no size, so a module alone does not fix the teeth."
            raise DesignError("teeth.count", cause, {"teeth.count": step * math.ceil(30 / step)})
        length = curve.length * _distance_scale(driver, driver.roll(curve), distance)
        count = step * round(length / (math.pi * (teeth.module or 0)) / step)
        if not low <= count <= high:
            module = length / math.pi / min(max(count, 6 * low, 24), high - step / 2)
            cause = f"it gives the driver {count:,} teeth. {limits}."
            raise DesignError("teeth.module", cause, {"teeth.module": millimetres(module)})
        return count
    if not low <= teeth.count <= high:
        cause = f"it gives the mate {teeth.count * share:,.6g} teeth. {limits}."
        raise DesignError("teeth.count", cause, {"teeth.count": min(max(teeth.count, low), high)})
    if teeth.count % step:
        below = teeth.count - teeth.count % step
        cause = (
            f"{teeth.count} teeth on {curve.lobes} lobes leave a {driver.mate_lobes}-lobed mate "
            f"{teeth.count * share:.4g}. The count must be a multiple of {step}, such as {below} "
            f"or {below + step}."
        )
        raise DesignError("teeth.count", cause, {"teeth.count": below + step})
    return teeth.count


def size_pair(
    driver: DriverCurve,
    blends: Sequence[Blend],
    count: int,
    teeth: Teeth | None,
    distance: float | None,
) -> SizedPair:
    """Blend the driver's curve, and scale it to the teeth's module or the centre ``distance``."""
    curve = splice(driver.polar, blends) if blends else driver.polar
    asked = teeth.module if teeth else None
    by_module = math.pi * count * asked / curve.length if asked else None
    all_given = bool(teeth and teeth.count and asked and distance)
    if driver.distance is not None:
        # An open curve rolls at any distance, so the distance does not scale it.
        scale = by_module if by_module and all_given else 1.0
        pair = driver.roll(curve.scaled(scale))
    else:
        pair = driver.roll(curve)
        scale = _distance_scale(driver, pair, distance) if distance else by_module or 1.0
        if by_module and all_given and abs(by_module / scale - 1) > AGREEMENT:
            needed = pair.center_distance * by_module
            cause = (
                f"{count} teeth of module {asked:g} need a centre distance of {needed:.7g} mm, "
                f"not {distance:g}. Give only two of count, module and center_distance."
            )
            raise DesignError("mate.center_distance", cause, {"teeth.module": None})
        pair = pair.scaled(scale)
    module = pair.polar.length / (math.pi * count) if count else 0.0
    if count and not 0.005 <= module <= 400:
        cause = f"the module comes to {module:.3g} mm, and gearcad makes 0.005 to 400 mm."
        remedy = {"teeth.count": count, "teeth.module": "1 mm"}
        raise DesignError("teeth.module", cause, remedy | {"mate.center_distance": None})
    notes = []
    if not driver.has_size and not distance and not asked:
        what = driver.rolling.distance_name
        notes.append(f"A law has no size of its own: the {what} was set to {NOMINAL_SIZE:g} mm.")
    elif driver.has_size and abs(scale - 1) > 1e-9:
        aim = f"{count} teeth of module {asked:g}" if scale == by_module else "the centre distance"
        notes.append(f"The curve was scaled by {scale:.6f} ({scale - 1:+.3%}) to suit {aim}.")
    findings = [Finding("info", "scaled", note) for note in notes]
    if asked and abs(module / asked - 1) > 1e-9:
        note = f"The module became {module:.6g}, not {asked:g}, to fit {count} whole teeth."
        findings.append(Finding("info", "module-changed", note))
    return SizedPair(
        pair, count, module, scale if driver.has_size else 1.0, tuple(findings), blends
    )


def idler_pair(driver: DriverCurve, count: int, module: float, name: str) -> SizedPair:
    """The pair for a driver whose size and ``count`` are fixed. Only the mate's lobes are free."""
    lobes, slides = driver.polar.lobes, driver.rolling.freedom.slides
    suitable = [
        each
        for each in range(lobes + 1 if driver.rolling.sense < 0 else 1, MAX_LOBES + 1)
        if (slides or not count * each % lobes) and MIN_TEETH <= count * each / lobes <= MAX_TEETH
    ]
    pair = driver.roll(driver.polar)
    if count and driver.mate_lobes not in suitable:
        cause = (
            f"the {name} has {count} teeth on {lobes} lobe(s), which leaves a mate of "
            f"{driver.mate_lobes} lobe(s) {count * driver.mate_lobes / lobes:.6g} teeth. They must "
            f"be whole, and from {MIN_TEETH} to {MAX_TEETH:,}."
        )
        nearest = min(suitable, key=lambda each: abs(each - driver.mate_lobes - 0.1), default=None)
        raise DesignError("mate.lobes", cause, {"mate.lobes": nearest} if nearest else None)
    return SizedPair(pair, count, module, 1.0)


def _distance_scale(driver: DriverCurve, pair: PitchPair, distance: float | None) -> float:
    return distance / pair.center_distance if distance and driver.distance is None else 1.0
