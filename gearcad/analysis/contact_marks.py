"""Where the flanks touch, right across the face, for a viewer to mark."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearcad.analysis.contacts import Contacts
from gearcad.numerics import Indices, Reals

ACROSS = np.linspace(0, 1, 7)
"""The shares of the face width at which contact is marked."""


@dataclass(frozen=True)
class ContactMarks:
    """A row for each path of contact, with its points evenly spaced in the length rolled, s."""

    facing: Indices
    start: Reals
    end: Reals
    points: Reals
    """In the mesh's frame, along a last axis."""
    period: float | None
    """The length after which the paths repeat, unless the travel ends first."""

    @staticmethod
    def of(contacts: Contacts) -> "ContactMarks":
        paths, period = contacts.paths, contacts.length if contacts.repeats else None
        return ContactMarks(paths.facing, paths.start, paths.end, paths.place, period)

    @staticmethod
    def together(parts: Sequence["ContactMarks"]) -> "ContactMarks":
        rows = ((each.facing, each.start, each.end, each.points) for each in parts)
        facing, start, end, points = map(np.concatenate, zip(*rows, strict=True))
        return ContactMarks(facing, start, end, points, parts[0].period)

    def moved(self, z: float, scale: float = 1.0) -> "ContactMarks":
        """Scaled about the origin, and then raised."""
        return replace(self, points=scale * self.points + [0, 0, z])


def spur_marks(contacts: Contacts, width: float) -> ContactMarks:
    """Straight teeth touch alike in every section."""
    return ContactMarks.together([ContactMarks.of(contacts).moved(z) for z in width * ACROSS])


def tapered_marks(contacts: Contacts, apex: float, taper: float) -> ContactMarks:
    """Teeth that shrink towards an ``apex`` on the Z axis, to ``taper`` of their size."""
    scales = 1 - (1 - taper) * ACROSS
    return ContactMarks.together([ContactMarks.of(contacts).moved(apex, each) for each in scales])
