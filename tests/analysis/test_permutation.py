from dataclasses import replace

import numpy as np
import pytest

from tests.datasets import counts, dataset, fit, random_classes, repeated_noise, report
from tests.oracles import full_matrix, within_sum
from tests.support import warning_codes


def permutation_test(data, distance, **options):
    return report(fit(data, method="aod", distance=distance), "tests", **options)["tests"]["permutation"]


@pytest.mark.parametrize("distance", ["euclidean", "hellinger", "sqrt_manhattan", "clark", "manhattan"])
def test_each_shortcut_gives_the_p_value_of_the_full_matrix(distance):
    data = counts()
    data = dataset(data.values, np.random.default_rng(1).permutation(data.codes))
    squares, random = full_matrix(distance, data), np.random.default_rng(7)
    observed = within_sum(squares, data.codes)
    as_tight = sum(within_sum(squares, random.permutation(data.codes)) <= observed + 1e-9 for _ in range(199))
    test = permutation_test(data, distance, permutations=199, seed=7)
    assert 0 < as_tight < 199
    assert test["p"] == (as_tight + 1) / 200
    assert test["pseudo_f"] == pytest.approx((squares.sum() / 120 - observed) / 3 / (observed / 56))


def test_real_classes_get_the_smallest_p_value():
    assert permutation_test(random_classes(0), "euclidean")["p"] == 1 / 1000


def test_a_metric_made_from_the_labels_does_not_favour_them():
    p_values = [
        permutation_test(random_classes(seed, (12, 12), width=15, separation=0), "mahalanobis", permutations=39)["p"]
        for seed in range(60)
    ]
    assert np.mean(p_values) == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("options", [{}, {"method": "aod", "distance": "mahalanobis"}], ids=str)
def test_a_whitened_fit_reports_the_statistic_that_it_permutes(options):
    tests = report(fit(random_classes(0), **options), "tests")["tests"]
    pillai = tests["pillai"]["value"]
    assert tests["permutation"]["pseudo_f"] == pytest.approx(pillai / 3 / ((5 - pillai) / 56))


def test_whole_units_are_permuted():
    tables = [repeated_noise(seed) for seed in range(10)]
    by_unit, by_row = (
        [report(fit(data), "tests", permutations=99)["tests"]["permutation"]["p"] for data in group]
        for group in (tables, [replace(data, units=None) for data in tables])
    )
    assert np.mean(by_unit) > 0.3
    assert max(by_row) == 0.01
    assert "repeated_units" in warning_codes(report(fit(tables[0]), "tests"))


@pytest.mark.parametrize(
    ("codes", "units", "cause"),
    [
        (np.arange(6) % 2, None, "too few rows"),
        (np.arange(8) % 2, None, None),
        (np.arange(24) % 2, np.arange(24) % 6, "too few units"),
        (np.r_[1, np.arange(1, 40) % 2], np.arange(40) % 20, "mend its labels"),
        (np.arange(24) % 2, np.arange(24) // 2, None),
    ],
)
@pytest.mark.parametrize("section", ["tests", "pairwise"])
def test_a_design_with_too_few_shuffles_says_so(codes, units, cause, section):
    values = np.random.default_rng(0).normal(size=(len(codes), 3)) + 20 * codes[:, None]
    found = report(fit(dataset(values, codes, units=units), method="aod"), section)
    p = found["tests"]["permutation"]["p"] if section == "tests" else found["pairwise"]["p"][0]
    said = [each["message"] for each in found["warnings"] if each["code"] == "statistic_unavailable"]
    assert (p > 0.05) == bool(said) == bool(cause)
    assert all(cause in message for message in said)


def test_labels_move_inside_units_that_cross_classes():
    """Each patient is seen before and after. Patients differ far more than visits do, and only pairing shows it."""
    random, units = np.random.default_rng(0), np.tile(np.arange(12), 2)
    codes = np.arange(24) // 12
    data = dataset(
        20 * random.normal(size=(12, 3))[units] + random.normal(size=(24, 3)) + 2 * codes[:, None], codes, units=units
    )
    paired, unpaired = (
        report(fit(each, method="aod"), "tests")["tests"]["permutation"]["p"]
        for each in (data, replace(data, units=None))
    )
    assert paired < 0.01 < 0.5 < unpaired
