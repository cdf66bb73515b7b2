"""The shortcuts to Tukey depth are taken where they should be, and change nothing."""

import numpy as np
import pytest

from service.geometry.clouds import Cloud
from service.numerics import depth, depth_regions
from service.numerics.middle_ranks import sorted_middles

RANDOM = np.random.default_rng(0)
CLOUDS = {
    "normal": RANDOM.normal(size=(2001, 2)),
    "skewed": Cloud.of("", RANDOM.lognormal(size=(2000, 2)), 1.0).whitened,
    "a little skewed": Cloud.of("", RANDOM.gamma(20, size=(2000, 2)), 1.0).whitened,
    "whole numbers": RANDOM.normal(size=(2000, 2)).round(),
    "mostly one point": RANDOM.poisson(0.1, (2000, 2)).astype(float),
    "few": RANDOM.normal(size=(4, 2)),
}


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("name", CLOUDS)
def test_the_median_and_the_regions_are_those_of_a_full_sort(monkeypatch, name, exact):
    def found():
        regions = depth_regions.DepthRegions(CLOUDS[name], 1e-9, exact=exact)
        return regions.median().tolist(), regions.region(1 + len(CLOUDS[name]) // 20).tolist()

    partly = found()
    monkeypatch.setattr(depth_regions, "MIDDLE_ROOTS", 1000)
    assert partly == found()


@pytest.mark.parametrize("count", [999, 1000, 30_000])
def test_middles_are_those_of_the_sorted_rows_unless_they_lie_far_from_zero(count):
    rows, tail = np.random.default_rng(count).normal(size=(9, count)).round(2), int(0.45 * count)
    np.testing.assert_array_equal(sorted_middles(rows, tail), np.sort(rows)[:, tail:-tail])
    rows[-1] += 1
    assert sorted_middles(rows, tail) is None


@pytest.mark.parametrize("name", ["normal", "skewed", "a little skewed"])
def test_the_shallowest_points_are_found_among_a_fifth_of_the_class(name):
    points = CLOUDS[name]
    depths, outer = depth.outer_depths(points, 100, 1e-10, exact=True)
    known = depths < depth.DEEP
    assert 100 <= known.sum() <= outer.sum() < len(points) / 5
    np.testing.assert_array_equal(depths[known], depth.exact_depths(points[known], points, 1e-10))
