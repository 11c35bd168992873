"""The upright rectangle that holds some paths, for a stock size or a picture's frame."""

from collections.abc import Iterable

import numpy as np

from gearcad.numerics import Points


def extent_of(paths: Iterable[Points], margin: float = 0.0) -> tuple[complex, complex]:
    """Its lower left corner and its upper right, with a margin on every side."""
    points = np.concatenate(list(paths))
    low = complex(points.real.min() - margin, points.imag.min() - margin)
    return low, complex(points.real.max() + margin, points.imag.max() + margin)


def box_of(paths: Iterable[Points], margin: float = 0.0) -> list[float]:
    """The same as its left, bottom, right and top."""
    low, high = extent_of(paths, margin)
    return [low.real, low.imag, high.real, high.imag]
