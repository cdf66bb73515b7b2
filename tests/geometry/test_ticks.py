"""Ticks are round, and stop where a variable cannot go."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from service.geometry.ticks import possible_ticks, possible_values, round_ticks
from tests.datasets import fit, states, view


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (0.05, 0.52, ["0.1", "0.2", "0.3", "0.4", "0.5"]),
        (-1.1, 1.3, ["-1", "-0.5", "0", "0.5", "1"]),
        (0, 450_000, ["0", "100000", "200000", "300000", "400000"]),
        (1e9, 1e9 + 1, ["1000000000", "1000000000.2", "1000000000.4", "1000000000.6", "1000000000.8", "1000000001"]),
        (-1e-8, 2.6e-7, ["0", "5e-8", "1e-7", "1.5e-7", "2e-7", "2.5e-7"]),
        (1e12, 5.5e12, ["1e12", "2e12", "3e12", "4e12", "5e12"]),
    ],
)
def test_tick_labels_have_no_float_noise(low, high, labels):
    assert round_ticks(low, high, 5) == ([float(label) for label in labels], labels)


@settings(derandomize=True, database=None, max_examples=300)
@given(st.floats(-1000, 1000), st.floats(0.001, 1000), st.integers(-90, 90), st.integers(1, 50))
def test_ticks_step_by_one_two_or_five_inside_their_range(start, length, exponent, count):
    low, high = start * 10.0**exponent, (start + length) * 10.0**exponent
    values, _ = round_ticks(low, high, count)
    step = values[1] - values[0]
    assert f"{step:.3e}"[:5] in ("1.000", "2.000", "5.000")
    assert low - 1e-6 * step <= values[0] <= values[-1] <= high + 1e-6 * step
    assert count / 2.5 <= len(values) <= 2 * count + 3


def test_no_state_has_a_negative_area():
    axes = view(fit(states()), interpolation_axes=True)["axes"]
    assert min(axis["values"][0] for axis in axes if axis["variable"] == "Area") < 0
    assert min(axis["ticks"]["values"][0] for axis in axes) == 0
    assert min(len(axis["ticks"]["values"]) for axis in axes) >= 2


def test_only_limits_that_the_data_show_are_assumed():
    values = np.array([[-1, 3, 0, 20, 0.2], [1, np.nan, 1, 100, 0.9], [0, 5, 1, 50, 0.5]])
    assert possible_values(values).tolist() == [[-np.inf, np.inf], [0, np.inf], [0, 1], [0, 100], [0, np.inf]]


def test_a_zoom_past_the_limit_still_has_ticks():
    assert possible_ticks(-30, -10, 2, 0, np.inf)[0] == [-30, -20, -10]
