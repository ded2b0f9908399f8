"""Curves show exact numbers far outside the range of doubles."""

from fractions import Fraction

import numpy as np
import pytest

import exactlp as xl
from exactlp import plot

FIGURE_1 = xl.instances.running_example()


def test_tiny_and_huge_numbers_keep_their_exponents():
    ax = plot.magnitudes([2**20000, 1, Fraction(3, 2**20000)])
    assert ax.lines[0].get_ydata() == pytest.approx([20000, 0, np.log2(3) - 20000])
    ax.figure.canvas.draw()
    assert {"$2^{-20000}$", "$2^{0}$"} <= {label.get_text() for label in ax.get_yticklabels()}


def test_zeros_and_negatives_are_marked_without_stretching_the_axis():
    ax = plot.magnitudes([2**-100, 0, -1, 2**-110])
    marks = {line.get_marker(): list(line.get_xdata()) for line in ax.lines[1:]}
    assert marks == {"v": [1], "x": [2]}
    assert ax.get_ylim()[1] < -90


def test_a_lone_point_of_a_long_curve_is_visible():
    assert plot.magnitudes([0] * 50 + [1] + [0] * 50).lines[0].get_marker() == "o"


def test_the_gap_of_a_run_that_met_a_limit_is_to_the_true_optimum():
    result = xl.solve(FIGURE_1, "simplex", rule="dantzig", max_iterations=1, trace=True)
    assert 2 ** plot.gap(result).lines[0].get_ydata() == pytest.approx([6, 4])
    assert 2 ** plot.gap(result, optimum=10).lines[0].get_ydata() == pytest.approx([10, 8])


def test_the_gap_falls_below_the_least_double():
    lp = xl.instances.tight_separation(600)
    result = xl.solve(lp, "path-following", stop="proposition", trace=True)
    assert np.nanmin(plot.gap(result).lines[0].get_ydata()) < -1100


def test_the_bit_lengths_are_the_traced_ones():
    result = xl.solve(xl.instances.klee_minty(4), "simplex", rule="dantzig", trace=True)
    assert list(plot.bit_length(result).lines[0].get_ydata()) == [s.bits for s in result.trace]


def test_curves_refuse_what_they_cannot_show():
    free = xl.solve(xl.LinearProgram([1], lower=None), "simplex", trace=True)
    with pytest.raises(xl.InputError, match="unbounded, so there is no gap"):
        plot.gap(free)
    with pytest.raises(xl.InputError, match="no inequality"):
        plot.least_slack(free)
    with pytest.raises(xl.InputError, match="expected a Result"):
        plot.bit_length(free.trace)
