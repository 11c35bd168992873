"""Safety factors of every tooth, and the torque, width and module that go with them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.analysis.iso6336 import IDLER
from gearcad.design.materials import MaterialConstants
from gearcad.numerics import Indices, Reals
from gearcad.results import Figures, Range, Row


@dataclass(frozen=True)
class Loading:
    """One gear's share in some `Meetings`, with the forces on the line of action at each moment.

    A force is ``by_torque`` times the input's steady torque, plus ``by_inertia``. It is negative
    while the other flanks carry it.
    """

    tooth: Indices
    side: Indices
    angle: Reals
    by_torque: Reals
    by_inertia: Reals
    root: Reals
    contact: Reals
    """Stresses for 1 N, with every factor in them."""


@dataclass(frozen=True)
class Weakest:
    """A least safety factor, with the stress in MPa that gives it."""

    value: float
    stress: float
    part: str
    tooth: int
    angle: float

    @property
    def place(self) -> str:
        return f"{self.part} tooth {self.tooth}, {self.angle:.1f}°"


@dataclass(frozen=True)
class ToothSafeties(Figures):
    """Of one part, for each tooth. One that carries no load has none."""

    section = "strength"
    root_safety: Sequence[float]
    contact_safety: Sequence[float]


@dataclass(frozen=True)
class RatedGear:
    """One gear's safety factors, with the weakest of its roots and of its flanks."""

    teeth: ToothSafeties
    root: Weakest
    contact: Weakest
    torque: float
    """The greatest steady torque on the input with which it has the safety that is wanted."""


@dataclass(frozen=True, kw_only=True)
class Strength(Figures):
    """The sizes are those that give the safety that is ``wanted``, each with all else unchanged."""

    section = "strength"
    root_safety: Weakest
    contact_safety: Weakest
    wanted: float
    torque_capacity: float
    nominal_contact_stress: float
    """σ_H0."""
    width_needed: float
    module_needed: float
    """Of the weakest mesh, with as many teeth."""

    @staticmethod
    def worst_of(meshes: Sequence["Strength"]) -> "Strength":
        """Each figure from the mesh in which it is worst, and the sizes from the weakest mesh."""
        return replace(
            min(
                meshes,
                key=lambda each: spare_load(each.root_safety, each.contact_safety, each.wanted),
            ),
            root_safety=min((each.root_safety for each in meshes), key=lambda each: each.value),
            contact_safety=min(
                (each.contact_safety for each in meshes), key=lambda each: each.value
            ),
            torque_capacity=min(each.torque_capacity for each in meshes),
            nominal_contact_stress=max(each.nominal_contact_stress for each in meshes),
        )

    @property
    def weakest(self) -> Weakest:
        """The one that the least rise of the load would bring down to the safety wanted."""
        root, contact = self.root_safety, self.contact_safety
        return root if root.value < contact.value**2 / self.wanted else contact

    def rows(self) -> Iterator[Row]:
        for name, found in (("root", self.root_safety), ("pitting", self.contact_safety)):
            yield f"Safety, {name}", f"{found.value:.2f} at {found.stress:.0f} MPa ({found.place})"
        yield "Torque capacity", f"{self.torque_capacity:.3g} Nm, for a safety of {self.wanted:g}"

    def caveats(self) -> Iterator[str]:
        if self.weakest.value < self.wanted:
            yield f"The teeth are too weak for the load: their safety is {self.weakest.value:.2f}."


@dataclass(frozen=True)
class Reversal(Figures):
    """The input's torque with inertia, and the ranges of its angle in which that is negative."""

    section = "load"
    with_inertia: Range
    reversals: Sequence[Sequence[float]]


def spare_load(root: Weakest, contact: Weakest, wanted: float) -> float:
    """The factor by which the force on the teeth could grow."""
    return min(root.value / wanted, (contact.value / wanted) ** 2)


def rate_gear(
    name: str,
    count: int,
    loadings: Sequence[Loading],
    material: MaterialConstants,
    torque: float,
    wanted: float,
) -> RatedGear | None:
    """A gear's safety factors, from its loading in all its meshes; None if nothing loads it."""
    own = Loading(
        *map(np.concatenate, zip(*(vars(each).values() for each in loadings), strict=True))
    )
    forces = np.maximum(own.by_torque * torque + own.by_inertia, 0)
    force, every = forces.max(axis=1), np.arange(len(forces))
    if not force.any():
        return None
    root, contact, sides = own.root * force, own.contact * np.sqrt(force), np.zeros((count, 2))
    np.maximum.at(sides, (own.tooth, own.side), root)
    # A root that is bent both ways loses strength, in proportion up to an idler's loss.
    reversal = sides.min(axis=1) / np.maximum(sides.max(axis=1), 1e-300)
    root_strength = material.root_strength * (1 - (1 - IDLER) * reversal[own.tooth])
    angle, weakest, tables = own.angle[every, forces.argmax(axis=1)], [], []
    for strength, stress in ((root_strength, root), (material.contact_strength, contact)):
        safety = np.divide(strength, stress, out=np.full(len(stress), np.inf), where=stress > 0)
        np.minimum.at(table := np.full(count, np.inf), own.tooth, safety)
        row = np.lexsort((angle, safety.round(9)))[0]  # Of equal ones, the first that is met.
        weakest.append(Weakest(safety[row], stress[row], name, int(own.tooth[row]), angle[row]))
        tables.append(table.round(3).tolist())
    allowed = np.minimum(
        root_strength / own.root / wanted, (material.contact_strength / own.contact / wanted) ** 2
    )
    drives = own.by_torque > 0
    torques = (allowed[:, None] - own.by_inertia)[drives] / own.by_torque[drives]
    capacity = max(float(torques.min(initial=math.inf)), 0.0)
    return RatedGear(ToothSafeties(*tables), weakest[0], weakest[1], capacity)
