import numpy as np
import pytest
from scipy.stats import f, f_oneway

from tests.datasets import codes_of, dataset, fit, random_classes, report
from tests.oracles import assert_near, means_of, scatters
from tests.support import warning_codes


def test_dispersion_compares_distances_from_the_centroids_and_warns_the_test_of_means():
    random, codes = np.random.default_rng(0), np.repeat([0, 1], [40, 8])
    data = dataset(random.normal(size=(48, 5)) * (1 + 2 * codes[:, None]), codes)
    measures = report(fit(data, method="aod"), "dispersion", "tests")
    distances = np.linalg.norm(data.values - means_of(data.values, codes)[codes], axis=1)
    assert measures["dispersion"]["f"] == pytest.approx(f_oneway(distances[:40], distances[40:]).statistic)
    assert_near(measures["dispersion"]["mean_distances"], [distances[:40].mean(), distances[40:].mean()])
    assert measures["dispersion"]["p"] == 0.001
    assert "unequal_spread" in warning_codes(measures)
    assert "unequal_spread" not in warning_codes(report(fit(random_classes(0), method="aod"), "tests"))


def test_atypical_rows_are_judged_by_the_fit_without_them():
    data = random_classes(0)
    values = data.values.copy()
    values[[4, 30]] += np.array([[9, 0, 0, 0, 0], [0, 0, -40, 0, 0]]) * values.std(axis=0) / 2
    biplot = fit(data := dataset(values, data.codes))
    found = report(biplot, "atypical")["atypical"]
    assert found["ids"] == ["31", "5"]
    for row, distance, p in zip((30, 4), found["distances"], found["p"], strict=True):
        rest, code = data.subset(np.delete(np.arange(60), row)), data.codes[row]
        offset = values[row] - means_of(rest.values, rest.codes)[code]
        square = offset @ np.linalg.solve(scatters(rest.values, rest.codes)[0] / 55, offset)
        assert (distance**2, p) == pytest.approx(
            (square, f.sf(square / (1 + 1 / rest.sizes[code]) * 51 / 275, 5, 51)), abs=0, rel=1e-6
        )
    assert "atypical_rows" in codes_of(biplot.notices)
    assert report(fit(random_classes(0, width=70)), "atypical")["atypical"] is None
