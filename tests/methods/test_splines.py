from itertools import combinations

import numpy as np
import pytest

from service.numerics import splines
from service.numerics.curves import read_curve
from tests.datasets import dataset, fit, random_classes, states, view
from tests.oracles import assert_near, means_of


def reading_errors(values, read):
    return ((read - values) ** 2).mean(axis=0) / values.var(axis=0)


def straight_errors(points, values):
    design = np.column_stack([points, np.ones(len(points))])
    return reading_errors(values, design @ np.linalg.lstsq(design, values)[0])


def crosses_itself(path):
    def turn(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    segments = list(zip(path[:-1].tolist(), path[1:].tolist(), strict=True))
    return any(
        turn(a, b, c) * turn(a, b, d) < -1e-20 and turn(c, d, a) * turn(c, d, b) < -1e-20
        for (a, b), (c, d) in combinations(segments, 2)
    )


@pytest.mark.parametrize(("distance", "biplotez"), [("euclidean", 0.32), ("sqrt_manhattan", 0.35)])
def test_states_read_better_than_in_biplotez_on_simple_curves(distance, biplotez):
    data = states()
    biplot = fit(data, method="aod", scale=True, distance=distance, axes="spline")
    errors = reading_errors(data.values, biplot.read(biplot.coordinates))
    assert errors.mean() <= biplotez
    assert (errors <= straight_errors(biplot.coordinates, data.values) + 1e-12).all()
    assert_near(biplot.measures.axis_predictivity, 1 - errors)
    means, read = (
        each / data.values.std(axis=0)
        for each in (means_of(data.values, data.codes), biplot.read(biplot.mean_coordinates))
    )
    assert biplot.measures.original_quality == pytest.approx(
        1 - (means - read).var(axis=0).sum() / means.var(axis=0).sum()
    )
    assert not any(map(crosses_itself, biplot.curves.paths))


def test_a_curve_follows_a_variable_round_a_bend():
    random = np.random.default_rng(0)
    angles = random.uniform(0, np.pi, 200)
    points = np.column_stack([np.cos(angles), np.sin(angles)]) * random.normal(1, 0.1, (200, 1))
    errors = reading_errors(angles[:, None], splines.fit_curves(points, angles[:, None]).read(points))
    assert errors[0] < straight_errors(points, angles[:, None])[0] / 3


def test_curves_fitted_on_a_subsample_are_no_worse_on_all_rows(monkeypatch):
    random = np.random.default_rng(1)
    points, values = random.normal(size=(400, 2)), random.normal(size=(400, 6))
    values[:, :3] += points @ random.normal(size=(2, 3))
    of_all = reading_errors(values, splines.fit_curves(points, values).read(points))
    monkeypatch.setattr(splines, "MOST_SAMPLES", 15)
    errors = reading_errors(values, splines.fit_curves(points, values).read(points))
    assert errors.sum() > of_all.sum()
    assert (errors <= straight_errors(points, values) + 1e-12).all()


def test_a_loop_and_a_corner_are_not_readable():
    turns = np.linspace(-2, 2, 121)
    arc, loop, corner = (turns, turns**2), (turns**2, turns**3 - turns), (turns, np.abs(turns))
    assert splines._is_readable(np.array([arc, loop, corner]).transpose(0, 2, 1)).tolist() == [True, False, False]


def test_curves_turn_with_the_picture_and_ignore_row_order():
    data = random_classes(0)
    options = {"method": "aod", "axes": "spline"}
    plain = fit(data, **options)
    turned = fit(dataset(data.values[::-1], data.codes[::-1]), rotate=70, **options)
    assert_near(turned.read(turned.coordinates)[::-1], plain.read(plain.coordinates), 1e-4)


def test_ticks_lie_inside_the_bounds_and_read_as_themselves():
    biplot = fit(states(), method="aod", scale=True, axes="spline")
    geometry = view(biplot, bounds=[-1.5, -1.5, 2, 2])
    for column, axis in zip(range(8), geometry["axes"], strict=True):
        points = np.array(axis["ticks"]["coordinates"])
        assert len(points) >= 2
        assert len(axis["path"]) == splines.VERTICES
        assert ((points >= -1.5) & (points <= 2)).all()
        assert_near(biplot.read(points)[:, column], axis["ticks"]["values"])


def test_a_point_reads_at_its_nearest_point_of_a_polyline():
    path, values = np.array([[0.0, 0], [2, 0], [2, 2]]), np.array([0.0, 10, 30])
    points = np.array([[1, -5], [-3, 1], [5, 1], [4, -4], [1.5, 9]])
    assert read_curve(path, values, points).tolist() == [5, 0, 20, 10, 30]
