import numpy as np
import pytest

from gearcad.numerics import find_roots


def test_roots_are_found_in_every_bracket():
    cubes = np.array([1.5, 2, 7.9])
    roots = find_roots(lambda x: x**3 - cubes, np.ones(3), np.full(3, 2.0))
    assert roots == pytest.approx(np.cbrt(cubes), abs=1e-9)


@pytest.mark.parametrize("steps", range(1, 13))
def test_a_bracket_without_a_root_gives_its_nearer_end(steps):
    roots = np.array([-3, -0.05, 1.05, 4])
    assert find_roots(lambda x: x - roots, np.zeros(4), np.ones(4), steps).tolist() == [0, 0, 1, 1]
