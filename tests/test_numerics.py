import numpy as np
import pytest

from gearcad.errors import ConvergenceError
from gearcad.numerics import find_minima, find_roots, on_all_rows, require_converged

ZERO, ONE = np.zeros(1), np.ones(1)


def solve(residual, low=ZERO, high=ONE, **options):
    return find_roots(residual, low, high, **{"unknown": "x", "tolerance": 1e-12} | options)


def test_roots_are_found_in_every_bracket():
    cubes = np.array([1.5, 2, 7.9])
    roots = solve(lambda x, rows: x**3 - cubes[rows], np.ones(3), np.full(3, 2.0))
    assert roots == pytest.approx(np.cbrt(cubes), abs=1e-9)


def test_a_root_on_which_false_position_stalls_is_found():
    assert solve(lambda x, _: np.expm1(60 * (x - 0.1))) == pytest.approx(0.1, abs=1e-9)


def test_a_jump_past_zero_is_located():
    jump = solve(lambda x, _: np.where(x < 0.3, -1e-3, 50.0), resolution=1e-8)
    assert jump == pytest.approx(0.3, abs=1e-8)


def test_a_bracket_without_a_root_is_an_error_that_names_the_unknown():
    with pytest.raises(ConvergenceError, match="could not solve for the moon"):
        solve(lambda x, _: x - 2, unknown="the moon")


def test_a_bracket_without_a_root_gives_its_nearer_end_if_that_is_asked_for():
    roots = np.array([-3, -0.05, 1.05, 4])
    found = solve(lambda x, rows: x - roots[rows], np.zeros(4), np.ones(4), or_nearer_end=True)
    assert found.tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize("undefined", [(0.2, 0.8), (-1, 0.1)])
def test_a_residual_that_is_undefined_is_an_error(undefined):
    def residual(x, _):
        return np.where((x > undefined[0]) & (x < undefined[1]), np.nan, x - 0.5)

    with pytest.raises(ConvergenceError):
        solve(residual, or_nearer_end=True)


def test_equations_that_are_evaluated_together_may_be_solved_at_different_steps():
    powers = np.array([1, 2, 9])
    residual = on_all_rows(lambda x: x**powers - 0.5, np.zeros(3))
    assert solve(residual, np.zeros(3), np.ones(3)) == pytest.approx(0.5 ** (1 / powers), abs=1e-9)


def least(function, low, high, ceilings=np.inf):
    ends = np.array([low, high], float)
    at_ends = function(ends, np.arange(len(low)))
    return find_minima(
        function, ends, *at_ends, unknown="x", tolerance=1e-9, ceilings=ceilings + 0 * ends[0]
    )


def test_minima_are_found_in_every_bracket():
    rates = np.array([1.1, 2, 7])

    def function(x, rows):
        return np.exp(x) - rates[rows] * x, np.exp(x) - rates[rows]

    assert least(function, [0] * 3, [2] * 3) == pytest.approx(rates * (1 - np.log(rates)), abs=1e-9)


@pytest.mark.parametrize("rounding", [0, 1e-6, 1e-2])
def test_a_minimum_at_a_lopsided_kink_is_found(rounding):
    def function(x, _):
        distance = np.hypot(x - 0.3, rounding) + 1e-300
        return distance + 0.96 * (x - 0.3), (x - 0.3) / distance + 0.96

    assert least(function, [0], [1]) == pytest.approx(0.28 * rounding, abs=1e-9)


def test_a_minimum_is_found_in_a_bracket_that_levels_off():
    def function(x, _):
        return -np.exp(-x * x), 2 * x * np.exp(-x * x)

    assert least(function, [-0.5], [5], ceilings=-0.8) == pytest.approx(-1, abs=1e-9)


def test_only_a_minimum_above_its_ceiling_is_left_rough():
    def function(x, _):
        return 5 + x**4, 4 * x**3

    found = least(function, [-1, -1], [0.5, 0.5], ceilings=np.array([-2, 5.001]))
    assert found == pytest.approx([5.0625, 5], abs=1e-9)


def test_a_minimum_of_a_function_that_is_undefined_is_an_error():
    with pytest.raises(ConvergenceError):
        least(lambda x, _: (np.where(abs(x) < 1, np.nan, x * x), 2 * x), [-1], [2])


@pytest.mark.parametrize("residual", [-2e-6, np.nan])
def test_an_iteration_that_left_a_residual_says_so(residual):
    with pytest.raises(ConvergenceError):
        require_converged(np.array([0, residual]), 1e-6, "x")
