import numpy as np
import pytest

from tests.datasets import awkward_data, dataset, fit, iris, noise, random_classes, report
from tests.oracles import assert_near, scatters
from tests.support import warning_codes


def wilks(data, columns):
    within, between = scatters(data.values[:, columns], data.codes)
    return np.linalg.det(within) / np.linalg.det(within + between)


def test_iris_has_the_published_f_to_remove_and_steps():
    measures = report(fit(iris()), "importance", "stepwise")
    assert measures["importance"]["f_to_remove"] == pytest.approx([4.721, 21.936, 35.590, 24.904], abs=1e-3)
    assert measures["stepwise"]["selected"] == ["Petal.Length", "Sepal.Width", "Petal.Width", "Sepal.Length"]
    assert measures["stepwise"]["steps"]["f"] == pytest.approx([1180.161, 43.035, 34.569, 4.721], abs=1e-3)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (random_classes(0, separation=0.6), {}),
        (random_classes(1, (8, 9, 7), width=30, separation=0.4), {"shrinkage": 0.4}),
        (awkward_data(0), {}),
    ],
    ids=["plain", "shrunk", "awkward"],
)
def test_importance_equals_a_real_fit_without_each_variable(data, options):
    importance = report(fit(data, **options), "importance", priors="proportional")["importance"]
    for column in range(len(data.variables)):
        without = fit(dataset(np.delete(data.values, column, axis=1), data.codes), **options)
        measures = report(without, "tests", "classification", priors="proportional")
        assert importance["wilks_without"][column] == pytest.approx(measures["tests"]["wilks"]["value"])
        assert importance["accuracy_without"][column] == measures["classification"]["leave_one_out"]["accuracy"]


def test_stepwise_removes_a_variable_that_later_ones_make_needless():
    random = np.random.default_rng(0)
    codes = np.repeat([0, 1], 100)
    parts = random.normal(size=(200, 2)) + 1.5 * codes[:, None]
    data = dataset(
        np.column_stack([parts.sum(axis=1) + random.normal(0, 1, 200), parts, random.normal(size=200)]), codes
    )
    stepwise = report(fit(data), "stepwise")["stepwise"]
    steps, chosen = stepwise["steps"], []
    assert (steps["actions"][-1], steps["variables"][-1]) == ("remove", "x0")
    assert sorted(stepwise["selected"]) == ["x1", "x2"]
    for action, name, value in zip(steps["actions"], steps["variables"], steps["wilks"], strict=True):
        (chosen.append if action == "enter" else chosen.remove)(data.variables.index(name))
        assert_near(value, wilks(data, chosen))


def test_the_accuracy_of_a_selection_does_not_flatter_it():
    own, refitted = [], []
    for seed in range(4):
        data = noise(seed, 45, 150)
        measures = report(fit(data), "stepwise")
        own.append(measures["stepwise"]["accuracy"])
        chosen = data.with_variables(
            np.array([data.variables.index(name) for name in measures["stepwise"]["selected"]])
        )
        refitted.append(
            report(fit(chosen, dimensions=1), "classification")["classification"]["leave_one_out"]["accuracy"]
        )
        assert "selection_bias" in warning_codes(measures)
    assert np.mean(own) < 0.45 < 0.55 < np.mean(refitted)
    assert report(fit(iris()), "stepwise")["stepwise"]["accuracy"] > 0.94
