"""The table that says what the driver turns, and the register of the kinds of gearing."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from gearcad.design.keys import Angle, Choice, Count, Length, Table
from gearcad.profile import MAX_LOBES


@dataclass(frozen=True)
class MateKind:
    """What a design file may say of one kind of mate. All the rest is in its gearing's folder."""

    folder: str
    """The package in ``gearcad/gearing/`` that makes it."""
    noun: str
    keys: tuple[str, ...] = ()
    """The keys of [mate] that it takes, besides ``type`` and ``lobes``."""
    spur_only: bool = False
    synonyms: str = ""
    """Other words for its type, with spaces between."""

    def takes(self, name: str) -> bool:
        """Whether it may be given that key of [mate]."""
        return name in ("type", "lobes", *self.keys)


CENTRE_KEYS = ("center_distance", "swing")
MATE_KINDS: Mapping[str, MateKind] = {
    "external": MateKind("parallel", "an external gear", CENTRE_KEYS, synonyms="spur outside"),
    "internal": MateKind(
        "parallel", "a ring", CENTRE_KEYS, synonyms="ring ringgear annulus inside"
    ),
    "rack": MateKind("rack", "a rack", synonyms="linear"),
    "face": MateKind(
        "face",
        "a face gear",
        ("inner_radius", "outer_radius", "crowning"),
        True,
        "facegear crown crowngear contrate",
    ),
    "bevel": MateKind(
        "bevel", "a bevel gear", ("shaft_angle", "swing"), True, "bevelgear mitre miter conical"
    ),
}
"""By ``mate.type``. A line here registers a new kind of gearing."""


def kinds_that_take(name: str) -> list[str]:
    """The nouns of the kinds of mate that may be given that key."""
    return [kind.noun for kind in MATE_KINDS.values() if name in kind.keys]


@dataclass(frozen=True, kw_only=True)
class Mate(Table):
    """The driven part."""

    section = "mate"
    type: Annotated[
        str,
        Choice(
            "What the driver turns.",
            options=tuple(MATE_KINDS),
            synonyms={name: kind.synonyms for name, kind in MATE_KINDS.items()},
        ),
    ] = "external"
    lobes: Annotated[
        int | None,
        Count(
            "The driver's unless given. For a rack: how many of the driver's lobes it travels.",
            2,
            low=1,
            high=MAX_LOBES,
        ),
    ] = None
    center_distance: Annotated[
        float | None,
        Length("Scales a closed curve or a law to this; an open curve keeps its size.", 60),
    ] = None
    swing: Annotated[
        float | None, Angle("For an open curve: the driven gear's travel.", 70, low=1)
    ] = None
    shaft_angle: Annotated[
        float, Angle("For bevel gears: between their axes.", low=0.1, high=179)
    ] = 90.0
    inner_radius: Annotated[
        float | None, Length("For a face gear: by default just outside the undercut.", 60)
    ] = None
    outer_radius: Annotated[
        float | None, Length("For a face gear: by default just inside the pointed teeth.", 66)
    ] = None
    crowning: Annotated[
        float, Length("For a face gear: how far each end of a flank is eased.", low=0, high=10)
    ] = 0.0

    @property
    def kind(self) -> MateKind:
        return MATE_KINDS[self.type]

    def check(self) -> None:
        for name in self.given():
            if self.kind.takes(name):
                continue
            cause = f"only {' or '.join(kinds_that_take(name))} has it."
            if name in CENTRE_KEYS and "shaft_angle" in self.kind.keys:
                cause = "these axes meet. The teeth's count and module give the gears their size."
            elif name in CENTRE_KEYS:
                cause = f'a mate of type "{self.type}" follows from the driver alone.'
            raise self.refusal(name, cause, **{name: None})
        if self.center_distance and self.swing:
            cause = "center_distance and swing fix each other, so give only one."
            raise self.refusal("swing", cause, swing=None)
        if self.inner_radius and self.outer_radius and self.outer_radius <= self.inner_radius:
            raise self.refusal("outer_radius", "it must exceed inner_radius.", outer_radius=None)
