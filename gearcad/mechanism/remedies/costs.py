"""What a remedy costs: how the mechanism that it gives differs from the one that was asked for."""

from collections.abc import Iterator

from gearcad.analysis.kinematics import SpeedRatio
from gearcad.mechanism.model import Mechanism
from gearcad.pitch.likeness import ShapeFigures

_NOTICED = 0.015
"""The share by which a figure must change to be worth a word."""


def cost_of(before: Mechanism | None, after: Mechanism, stage: int) -> str:
    """A phrase, with sizes from that stage. ``before`` may be pitch curves alone, or unknown."""
    return "; ".join(_differences(before or after, after, stage)) or "the same size and motion"


def _differs(old: float, new: float) -> bool:
    return abs(new - old) > _NOTICED * abs(old)


def _differences(before: Mechanism, after: Mechanism, stage: int) -> Iterator[str]:
    if len(after.members) != len(before.members):
        yield f"{len(after.members)} gears instead of {len(before.members)}"
    old, new = (each.meshes[min(stage, len(each.meshes)) - 1] for each in (before, after))
    if _differs(old.sized.module, new.sized.module):
        yield f"module {new.sized.module:.3g} instead of {old.sized.module:.3g}"
    noun = new.pair.distance_noun
    if noun == old.pair.distance_noun and _differs(
        old.pair.center_distance, new.pair.center_distance
    ):
        what = "centres" if new.pair.rolling.is_parallel else noun
        yield f"{what} {new.pair.center_distance:.4g} mm instead of {old.pair.center_distance:.4g}"
    shape, old_shape = new.study.find(ShapeFigures), old.study.find(ShapeFigures)
    speeds, old_speeds = after.study.find(SpeedRatio), before.study.find(SpeedRatio)
    if shape and (shape.visibly_changed or (old_shape and old_shape.visibly_changed)):
        yield f"{shape.likeness:.1%} like the given shape"
    elif (
        speeds
        and old_speeds
        and (_differs(old_speeds.min, speeds.min) or _differs(old_speeds.max, speeds.max))
    ):
        yield (
            f"a speed ratio of {speeds.min:.3g} to {speeds.max:.3g} instead of "
            f"{old_speeds.min:.3g} to {old_speeds.max:.3g}"
        )
