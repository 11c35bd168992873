"""Efficiency and self-locking, from Coulomb friction between the flanks.

The force on the mate is F·(n + f·e), with n the normal and e the direction in which the driver
slides. Its power on each gear is its product with that gear's velocity at the contact, and all the
contacts of one moment are taken to share the load equally. For round gears and a small f, the mean
is Ohlendorf's loss factor. Bearings, seals and oil are left out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.analysis.contacts import Contacts
from gearcad.numerics import Reals
from gearcad.pitch.pair import PitchPair
from gearcad.results import Figures, Finding, Locator, Range, Row

_LEAST_EFFICIENCY, _NEARLY_LOCKED = 0.5, 0.7
"""Gears are near to locking if they lose half of the power, or have that share of the friction
that would lock them. The force on their teeth is then over three times what it would be without."""


@dataclass(frozen=True)
class Efficiency:
    """Power out over power in, or 0 where the gears lock. It is least at the driver's ``angle``."""

    min: float
    mean: float
    max: float
    angle: float | None
    locks_at: float | None = None
    """The least friction at which a mesh would lock."""

    @staticmethod
    def of(values: Reals, work: Reals, angle: float | None) -> "Efficiency":
        """``work`` is in proportion to what is delivered at each of the values."""
        values = np.maximum(values, 0)
        mean = float(work.sum() / (work / values).sum()) if values.min() else 0.0
        return Efficiency(float(values.min()), mean, float(values.max()), angle)

    def __str__(self) -> str:
        return f"{self.mean:.1%}, at least {self.min:.1%}" if self.min else "locks"


@dataclass(frozen=True)
class Friction(Figures):
    """With the driver turning as built; turning the other way; and driven from the output."""

    section = "efficiency"
    forward: Efficiency
    backward: Efficiency
    from_output: Efficiency
    input_torque: Range | None = None
    backward_input_torque: Range | None = None

    @staticmethod
    def of(
        values: Reals, work: Reals, angles: Sequence[float | None], meshes: Sequence["Losses"]
    ) -> "Friction":
        """From a row of efficiencies for each way of driving, and the angle of each row's least."""
        steepest = np.max([each.steepness.max(axis=1) for each in meshes], axis=0).tolist()
        forward, backward, from_output = (
            replace(Efficiency.of(row, work, angle), locks_at=1 / steep if steep > 0 else None)
            for row, angle, steep in zip(values, angles, steepest, strict=True)
        )
        return Friction(forward, backward, from_output)

    def rows(self) -> Iterator[Row]:
        yield "Efficiency", str(self.forward)
        yield "Efficiency, backward", str(self.backward)
        if torque := self.input_torque:
            yield "Input torque", f"{torque.min:.4g} to {torque.max:.4g} Nm, with friction"


@dataclass(frozen=True)
class Losses:
    """At each of a mesh's poses. There is a row for each way of driving that `Friction` has."""

    efficiency: Reals
    steepness: Reals
    """The share of the driven gear's lever that a friction of 1 would take."""


def losses_of(contacts: Contacts, friction: float, direction: int) -> Losses:
    """The losses through the cycle, for a coefficient of friction and the way that s goes."""
    driving, driven = [], []
    for facing in (-direction, direction):
        touching = contacts.touching(facing)
        sliding = touching.velocity[:, 0] - touching.velocity[:, 1]
        sliding /= np.maximum(np.linalg.norm(sliding, axis=1, keepdims=True), 1e-300)
        rubbing = (touching.velocity * sliding[:, None]).sum(axis=-1)
        useful, *both = (
            np.bincount(touching.pose, each, len(contacts.s))
            for each in (touching.lever, *rubbing.T)
        )
        driver, mate = (contacts.filled(each / np.where(useful, useful, np.nan)) for each in both)
        driving.append((_share(1 + friction * mate, 1 + friction * driver), -mate))
        driven.append((_share(1 - friction * driver, 1 - friction * mate), driver))
    efficiency, steepness = np.swapaxes([*driving, *driven], 0, 1)
    return Losses(
        np.r_[efficiency[:2], [efficiency[2:].min(axis=0)]],
        np.r_[steepness[:2], [steepness[2:].max(axis=0)]],
    )


def _share(delivered: Reals, taken: Reals) -> Reals:
    return np.maximum(delivered, 0) / np.maximum(taken, 1e-300)


def mesh_friction(
    losses: Losses, contacts: Contacts, pair: PitchPair, locator: Locator
) -> Friction:
    t = pair.angle_at(contacts.s)
    angles = [locator.angle(t[row.argmin()]) for row in losses.efficiency]
    return Friction.of(losses.efficiency, 1 / pair.speed(t), angles, [losses])


def locking(figures: Friction, friction: float, must_return: bool) -> Iterator[Finding]:
    """Findings for gears that lock, or nearly do.

    ``must_return`` is for gears with ends, which cannot do without turning backward.
    """
    given = f"With a friction of {friction:g}, the gears"
    for words, found, is_needed in (
        ("", figures.forward, True),
        (" when they are turned backward", figures.backward, must_return),
    ):
        where = "" if found.angle is None else f" at {found.angle:.1f}°"
        limit = found.locks_at or math.inf
        if not found.min:
            message = (
                f"{given} lock{where}{words}: the flank is so steep there that no torque turns "
                f"them. They need a friction well below {limit:.2g}, or a milder curve."
            )
            yield Finding("fail" if is_needed else "warn", "locking", message, angle=found.angle)
        elif friction > _NEARLY_LOCKED * limit or found.min < _LEAST_EFFICIENCY:
            message = (
                f"{given} come near to locking{where}{words}. They pass {found.min:.0%} of the "
                f"power there, and would lock at a friction of {limit:.2g}."
            )
            yield Finding("warn", "locking", message, angle=found.angle)
    if not figures.from_output.min and figures.forward.min:
        message = f"{given} lock when the output drives them."
        yield Finding("info", "output-locking", message, angle=figures.from_output.angle)
