import subprocess

import numpy as np
import orjson
import pytest
from scipy import stats

from service.errors import InputError
from tests.datasets import dataset, fit, iris, random_classes, report, states
from tests.oracles import assert_near, assert_near_up_to_sign, means_of, scatters
from tests.support import need_r, warning_codes

MANOVA = {"wilks": "Wilks", "pillai": "Pillai", "hotelling_lawley": "Hotelling-Lawley", "roy": "Roy"}
FIELDS = ["value", "f", "df1", "df2", "p"]


def test_states_have_the_manova_that_r_prints():
    tests = report(fit(states(), weighting="unweighted"), "tests")["tests"]
    expected = {
        "wilks": [0.0620367222479, 7.61811430531, 24, 113.713082478, 1.77668185477e-14],
        "pillai": [1.69604209412, 6.6660247951, 24, 123, 3.97394839784e-13],
        "hotelling_lawley": [5.23486369902, 8.21582774986, 24, 113, 1.8015658098e-15],
        "roy": [2.93094814493, 15.0211092428, 8, 41, 5.35402600846e-10],
    }
    for name, figures in expected.items():
        assert [tests[name][field] for field in FIELDS] == pytest.approx(figures, rel=1e-8, abs=0)
    assert_near(tests["canonical_correlations"], [0.863486217523, 0.807957711347, 0.545562079824])


@pytest.mark.parametrize(("sizes", "width"), [((9, 14), 2), ((8, 9, 7, 12, 6, 9), 3), ((20, 11, 9), 7)])
def test_manova_and_coefficients_equal_rs(tmp_path, sizes, width):
    data = random_classes(0, sizes, width, separation=0.5)
    np.savetxt(tmp_path / "table", np.column_stack([data.codes, data.values]))
    script = """t <- as.matrix(read.table("table")); g <- factor(t[, 1]); x <- t[, -1]; m <- manova(x ~ g)
        tests <- sapply(c("Wilks", "Pillai", "Hotelling-Lawley", "Roy"),
                        function(test) summary(m, test = test)$stats[1, -1], simplify = FALSE)
        cat(jsonlite::toJSON(c(tests, list(raw = MASS::lda(x, g)$scaling)), digits = NA))"""
    expected = orjson.loads(subprocess.check_output([need_r("MASS", "jsonlite"), "-e", script], cwd=tmp_path))
    measures = report(fit(data), "tests", "coefficients")
    for name, r_name in MANOVA.items():
        assert [measures["tests"][name][field] for field in FIELDS] == pytest.approx(expected[r_name], rel=1e-8, abs=0)
    assert_near_up_to_sign(measures["coefficients"]["raw"], np.array(expected["raw"]))


def test_iris_has_the_published_box_m_and_dimension_tests():
    tests = report(fit(iris()), "tests")["tests"]
    assert [tests["box_m"][field] for field in ("value", "chi_square", "df")] == pytest.approx(
        [146.663, 140.943, 20], abs=1e-3
    )
    assert tests["box_m"]["p"] == pytest.approx(stats.chi2.sf(140.943, 20), rel=1e-3)
    assert tests["dimensions"]["chi_square"] == pytest.approx([546.115, 36.530], abs=1e-3)
    assert tests["dimensions"]["wilks"] == pytest.approx([0.0234, 0.778], abs=1e-4)
    assert tests["dimensions"]["df"] == [8, 3]


def test_one_way_tests_are_scipys():
    data = states()
    expected = stats.f_oneway(*(data.values[data.codes == code] for code in range(4)))
    variables = report(fit(data), "tests")["tests"]["variables"]
    assert variables["f"] == pytest.approx(expected.statistic)
    assert variables["p"] == pytest.approx(expected.pvalue)


def test_a_redundant_variable_changes_no_multivariate_test():
    data = random_classes(0)
    redundant = dataset(np.column_stack([data.values, data.values.sum(axis=1)]), data.codes)
    plain, padded = (report(fit(each), "tests")["tests"] for each in (data, redundant))
    for name in (*MANOVA, "box_m"):
        assert padded[name] == pytest.approx(plain[name])


def test_shrinkage_nulls_the_p_values_that_it_invalidates():
    measures = report(fit(random_classes(0, (8, 8), width=30)), "tests", "importance")
    assert [measures["tests"][name]["p"] for name in MANOVA] == [None] * 4
    assert measures["tests"]["dimensions"]["p"] == [None]
    assert measures["importance"]["p"] == [None] * 30
    assert None not in measures["tests"]["variables"]["p"]
    assert warning_codes(measures).count("p_values_unavailable") == 1


def test_coefficients_give_the_displayed_variates():
    data = states()
    biplot = fit(data, dimensions=3, scale=True)
    coefficients = report(biplot, "coefficients")["coefficients"]
    assert_near(data.values @ coefficients["raw"] + coefficients["constant"], biplot.coordinates)
    both = np.hstack([data.values, biplot.coordinates])
    deviations = both - means_of(both, data.codes)[data.codes]
    assert_near(coefficients["structure"], np.corrcoef(deviations.T)[:8, 8:])
    assert_near(coefficients["standardized"], coefficients["raw"] * deviations[:, :8].std(axis=0, ddof=4)[:, None])


def test_distances_between_two_classes_follow_their_definitions():
    data = random_classes(1, (25, 30))
    distances = report(fit(data), "distances")["distances"]
    within, between = scatters(data.values, data.codes)
    difference = np.subtract(*means_of(data.values, data.codes))
    first, second = (np.cov(data.values[data.codes == code].T) for code in (0, 1))
    average, determinant = (first + second) / 2, np.linalg.det
    fisher = np.linalg.solve(within / 53, difference)
    assert_near(distances["fisher_discriminant"], fisher)
    assert distances["mahalanobis_squared"][0] == pytest.approx([0, fisher @ difference])
    mean_term = difference @ np.linalg.solve(average, difference) / 8
    covariance_term = np.log(determinant(average) / np.sqrt(determinant(first) * determinant(second))) / 2
    assert {name: matrix[1][0] for name, matrix in distances["bhattacharyya"].items()} == pytest.approx(
        {"mean_term": mean_term, "covariance_term": covariance_term, "total": mean_term + covariance_term}
    )
    assert distances["separability"] == pytest.approx(
        {
            "trace": np.linalg.solve(within, between).trace(),
            "log_determinant": np.log(determinant(within + between) / determinant(within)),
            "trace_ratio": between.trace() / within.trace(),
        }
    )


def test_a_singular_class_nulls_only_what_needs_its_covariance():
    measures = report(fit(random_classes(0, (20, 3, 20))), "tests", "distances")
    assert measures["tests"]["box_m"] is None
    assert [distance is None for distance in measures["distances"]["bhattacharyya"]["total"][0]] == [False, True, False]
    assert warning_codes(measures) == ["statistic_unavailable"] * 2


def test_only_the_sections_asked_for_are_computed_and_only_where_they_mean_something():
    measures = report(fit(iris()), "distances")
    assert [name for name in ("tests", "distances", "importance", "stepwise") if measures[name]] == ["distances"]
    with pytest.raises(InputError, match="'stability' has no meaning for method 'pca'"):
        report(fit(iris(), method="pca"), "stability")
