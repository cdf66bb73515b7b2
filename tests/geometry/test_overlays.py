import numpy as np
import pytest
from scipy.stats import chi2, gaussian_kde

from service.errors import InputError
from service.numerics.polygons import area, excess
from tests.datasets import dataset, fit, iris, random_classes, states, view
from tests.oracles import assert_near, means_of
from tests.support import warning_codes


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_a_concentration_ellipse_is_the_classs_covariance_at_the_chi_square_radius(dimensions):
    biplot = fit(iris(), dimensions=dimensions, rotate=20 * (dimensions > 1))
    geometry = view(biplot, ellipses=[0.9])
    for code, ellipse in zip(range(3), geometry["ellipses"], strict=True):
        covariance = np.atleast_2d(np.cov(biplot.coordinates[biplot.data.codes == code].T))
        semi_axes = np.array(ellipse["semi_axes"])
        assert_near(semi_axes.T @ semi_axes, covariance * chi2.ppf(0.9, dimensions))
        offsets = np.array(ellipse["polygon"]).reshape(-1, dimensions) - ellipse["center"]
        assert len(offsets) == {1: 2, 2: 120, 3: 0}[dimensions]
        assert np.allclose((offsets @ np.linalg.inv(covariance) * offsets).sum(axis=1), chi2.ppf(0.9, dimensions))
        assert dimensions != 2 or area(offsets) > 0


@pytest.mark.parametrize("normalization", ["pooled", "sscp"])
def test_circles_at_95_percent_cover_about_95_percent(normalization):
    random = np.random.default_rng(0)
    true_means, codes = np.array([[0, 0, 0], [6, 0, 1], [0, 5, 2.0]]), np.repeat([0, 1, 2], [60, 90, 150])
    mixing = random.normal(size=(3, 3))
    covered = {"mean_circle": [], "tolerance_circle": []}
    for _ in range(250):
        biplot = fit(
            dataset((true_means[codes] + random.normal(size=(300, 3))) @ mixing, codes), normalization=normalization
        )
        for circle in view(biplot, bags=[], mean_circles=[0.95], tolerance_circles=[0.95])["ellipses"]:
            new_rows = true_means[int(circle["class"][1])] + random.normal(size=(20, 3)) * (
                circle["kind"] != "mean_circle"
            )
            points = (new_rows @ mixing - biplot.placement.center) @ biplot.placement.matrix
            covered[circle["kind"]].append((excess(np.array(circle["polygon"]), points) < 0).mean())
    assert np.mean(covered["mean_circle"]) == pytest.approx(0.95, abs=0.02)
    assert np.mean(covered["tolerance_circle"]) == pytest.approx(0.95, abs=0.01)


def test_a_class_too_small_for_an_overlay_is_a_warning_and_the_rest_still_comes():
    geometry = view(fit(random_classes(0, (30, 2, 30))), ellipses=[0.95], densities=True)
    assert [shape["class"] for shape in geometry["ellipses"] + geometry["densities"]] == ["c0", "c2"] * 2
    assert len(geometry["bags"]) == 3
    assert warning_codes(geometry) == ["overlay_unavailable"] * 2
    assert all("'c1'" in warning["message"] for warning in geometry["warnings"])


def test_three_dimensions_have_no_flat_overlays_and_say_so_only_when_asked():
    biplot = fit(iris(), dimensions=3)
    assert view(biplot)["warnings"] == []
    geometry = view(biplot, bags=[0.9], regions=True, densities=True)
    assert geometry["bags"] == geometry["regions"] == geometry["densities"] == []
    assert warning_codes(geometry) == ["overlay_unavailable"] * 3


def test_circles_are_for_cva_alone():
    with pytest.raises(InputError, match="use method cva"):
        view(fit(iris(), method="pca"), mean_circles=[0.95])


@pytest.mark.parametrize("dimensions", [1, 2])
@pytest.mark.parametrize("priors", ["equal", "proportional", [5, 1, 0, 1, 1, 1e-9, 1, 1, 30]])
def test_regions_tile_the_bounds_and_hold_the_points_that_the_rule_gives_them(dimensions, priors):
    biplot = fit(states("Division"), dimensions=dimensions)
    geometry = view(biplot, regions=True, priors=priors)
    low, high = np.array(geometry["bounds"]["min"]), np.array(geometry["bounds"]["max"])
    points = np.random.default_rng(0).uniform(low, high, (500, dimensions))
    weights = np.ones(9) if priors == "equal" else biplot.data.sizes if priors == "proportional" else np.array(priors)
    winners = (weights * np.exp(-0.5 * ((points[:, None] - biplot.mean_coordinates) ** 2).sum(axis=2))).argmax(axis=1)
    total = 0
    for code, region in enumerate(geometry["regions"]):
        polygon = np.array(region["polygon"])
        if not len(polygon):
            inside = np.zeros(500, dtype=bool)
        elif dimensions == 1:
            inside, total = (polygon[0] < points[:, 0]) & (points[:, 0] < polygon[1]), total + np.ptp(polygon)
        else:
            inside, total = excess(polygon, points) < 0, total + area(polygon)
        assert (inside == (winners == code)).all()
    assert total == pytest.approx(np.prod(high - low))


def test_classes_with_one_mean_do_not_both_get_the_region():
    data = random_classes(0, (20, 20, 20))
    values = data.values - means_of(data.values, data.codes)[data.codes] + (data.codes == 2)[:, None]
    regions = view(fit(dataset(values, data.codes)), regions=True)["regions"]
    assert [bool(region["polygon"]) for region in regions] == [True, False, True]


def test_a_density_curve_is_scipys_kernel_estimate():
    biplot = fit(iris(), dimensions=1)
    density = view(biplot, densities=True)["densities"][1]
    assert_near(density["values"], gaussian_kde(biplot.coordinates[50:100, 0])(np.ravel(density["coordinates"])), 2e-3)


def test_density_contours_are_level_and_enclose_their_probability():
    biplot = fit(iris())
    estimate = gaussian_kde(biplot.coordinates[100:].T)
    heights = estimate(estimate.resample(40_000, seed=0))
    contours = view(biplot, densities=True)["densities"][2]["contours"]
    assert len(contours) == 3
    for contour in contours:
        assert all(area(np.array(polygon)) > 0 for polygon in contour["polygons"])
        on_contour = estimate(np.vstack(contour["polygons"]).T)
        assert on_contour.std() < 0.03 * on_contour.mean()
        assert (heights > on_contour.mean()).mean() == pytest.approx(contour["probability"], abs=0.015)
