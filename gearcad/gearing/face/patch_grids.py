"""Points on all the patches of a run of teeth at once."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import BSpline

from gearcad.numerics import Reals
from gearcad.parts.solids import Patch


def basis(knots: Reals, degree: int, at: Reals) -> Reals:
    """Each B-spline's value, in a row for each parameter."""
    return np.asarray(BSpline(knots, np.eye(len(knots) - degree - 1), degree)(at))


def patch_grids(patches: Sequence[Patch], u: Reals, v: Reals) -> Reals:
    """`Patch.grid` of each, along a first axis. They share their knots, as like pieces do."""
    first, poles = patches[0], np.array([each.poles for each in patches])
    sections = basis(first.knots_v, first.degrees[1], v) @ poles
    points = basis(first.knots_u, first.degrees[0], u) @ sections.reshape(*poles.shape[:2], -1)
    return np.asarray(points.reshape(len(patches), len(u), len(v), 3))
