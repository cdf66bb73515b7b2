import numpy as np
import pytest

from schemas.options import AxisOptions
from service.errors import InputError
from service.geometry.axes import visible_runs
from service.geometry.new_axes import new_axes
from tests.datasets import codes_of, dataset, fit, iris, random_classes, states, view
from tests.oracles import assert_near, means_of
from tests.support import warning_codes


@pytest.mark.parametrize("dimensions", [1, 2, 3])
@pytest.mark.parametrize("offsets", [None, [0.5, -0.3, 0, 1, 0, 0, 0.2, 0]])
def test_an_axis_spans_the_bounds_and_its_ticks_read_as_themselves(dimensions, offsets):
    biplot = fit(states(), dimensions=dimensions)
    geometry = view(biplot, axis_offsets=offsets)
    box = np.array([geometry["bounds"]["min"], geometry["bounds"]["max"]])
    assert ((box[0] < biplot.coordinates) & (biplot.coordinates < box[1])).all()
    for column, axis in zip(range(8), geometry["axes"], strict=True):
        assert axis["values"][0] < axis["values"][1]
        assert all(np.isclose(end, box).any() for end in axis["path"])
        assert_near(biplot.read(np.array(axis["path"]))[:, column], axis["values"])
        assert_near(biplot.read(np.array(axis["ticks"]["coordinates"]))[:, column], axis["ticks"]["values"])


def test_an_offset_moves_an_axis_to_its_left():
    (x0, y0), (x1, y1) = view(fit(iris()), axis_offsets=[0.5, 0, 0, 0])["axes"][0]["path"]
    assert (x1 * y0 - x0 * y1) / np.hypot(x1 - x0, y1 - y0) == pytest.approx(0.5)


def test_one_dimensional_axes_are_stacked():
    assert [axis["offset"] for axis in view(fit(iris(), dimensions=1))["axes"]] == [0, 1, 2, 3]
    assert [axis["offset"] for axis in view(fit(iris()))["axes"]] == [None] * 4


@pytest.mark.parametrize("options", [{"scale": True}, {"method": "pca"}, {"method": "aod", "scale": True}], ids=str)
def test_a_point_is_the_vector_sum_of_its_values_on_the_interpolation_axes(options):
    biplot = fit(states(), rotate=30, **options)
    total = np.zeros(2)
    for value, axis in zip(biplot.data.values[0], view(biplot, interpolation_axes=True)["axes"][8:], strict=True):
        (low, high), path = axis["values"], np.array(axis["path"])
        assert axis["kind"] == "interpolation"
        total += path[0] + (value - low) / (high - low) * (path[1] - path[0])
    assert_near(total, biplot.coordinates[0])


def test_a_nonlinear_distance_has_no_interpolation_axes():
    with pytest.raises(InputError, match="linear function"):
        view(fit(iris(), method="aod", distance="clark"), interpolation_axes=True)


def test_an_axis_with_no_direction_has_no_path_and_a_warning():
    data = random_classes(0, (20, 20))
    values = data.values.copy()
    values[:, 1] -= means_of(values, data.codes)[data.codes, 1]
    geometry = view(fit(dataset(values, data.codes), dimensions=1))
    assert [len(axis["path"]) for axis in geometry["axes"]] == [2, 0, 2, 2, 2]
    assert warning_codes(geometry) == ["axis_not_drawn"]


@pytest.mark.parametrize(
    ("class_column", "options"),
    [
        ("Division", {}),
        ("Region", {"weighting": "unweighted"}),
        ("Region", {"weighting": "unweighted_centered", "shrinkage": 0.3}),
        ("Coast", {"rotate": 30}),
        ("Coast", {"method": "aod", "distance": "sqrt_manhattan", "scale": True, "rotate": 30}),
        ("Region", {"method": "aod", "axes": "spline", "scale": True}),
        ("Region", {"method": "pca", "scale": True}),
    ],
)
def test_a_copy_of_a_fitted_variable_gets_that_variables_axis(class_column, options):
    biplot = fit(states(class_column), **options)
    (axis,), _ = new_axes(biplot, ["copy"], biplot.data.values[:, [4]], AxisOptions())
    original = view(biplot)["axes"][4]
    assert_near(axis["path"], original["path"], 1e-5)
    assert_near(axis["values"], original["values"], 1e-5)
    assert axis["predictivity"] == pytest.approx(original["predictivity"], abs=1e-5)


def test_a_new_variable_may_have_gaps_or_be_constant():
    biplot = fit(iris())
    values = np.column_stack([biplot.coordinates @ [2, -1] + 10, np.ones(150)])
    values[::3, 0] = np.nan
    (gapped, constant), notices = new_axes(biplot, ["gapped", "constant"], values, AxisOptions())
    assert_near(gapped["ticks"]["coordinates"] @ [2, -1] + 10, gapped["ticks"]["values"])
    assert len(constant["path"]) == 0
    assert codes_of(notices) == ["axis_not_drawn", "incomplete_variable"]


def test_a_curve_that_leaves_the_box_and_returns_has_two_runs():
    curve = np.array([[-1, 0.5], [0.2, 0.5], [0.2, 3], [0.8, 3], [0.8, 0.5]])
    first, second = visible_runs(curve, np.zeros(2), np.ones(2))
    np.testing.assert_allclose(first, [[0, 0.5], [0.2, 0.5], [0.2, 1]], atol=1e-12)
    np.testing.assert_allclose(second, [[0.8, 1], [0.8, 0.5]])
