import subprocess
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest

from service.numerics.depth import DEEP, FIXED_DIRECTIONS, depths_along, exact_depths, outer_depths
from service.numerics.depth_regions import DepthRegions
from service.numerics.polygons import area, centroid, hull_corners
from tests.numerics.point_sets import SHEAR, lattice, shapes
from tests.support import need_r

TOLERANCE = 1e-10


def brute_force_depths(points):
    """In integers: try a line a hair to each side of every line through the point and another."""
    depths = []
    for point in points:
        offsets = points - point
        cross = np.outer(offsets[:, 0], offsets[:, 1]) - np.outer(offsets[:, 1], offsets[:, 0])
        along, others = offsets @ offsets.T, offsets.any(axis=1)
        counts = [
            ((side * cross > 0) | (cross == 0) & (end * along >= 0)).sum(axis=1)[others]
            for side in (1, -1)
            for end in (1, -1)
        ]
        depths.append(np.min(counts, initial=len(points)))
    return np.array(depths)


def brute_force_region(points, depth):
    """In rationals: cut by every line through two points that has fewer than `depth` strictly beyond it."""
    polygon = [(Fraction(x), Fraction(y)) for x, y in points[hull_corners(points.astype(float))].tolist()]
    for first, second in permutations(np.unique(points, axis=0).tolist(), 2):
        normal = (second[1] - first[1], first[0] - second[0])
        limit = normal[0] * first[0] + normal[1] * first[1]
        if (points @ normal > limit).sum() >= depth:
            continue
        heights, kept = [normal[0] * x + normal[1] * y - limit for x, y in polygon], []
        for index, height in enumerate(heights):
            if height * heights[index - 1] < 0:
                share = height / (height - heights[index - 1])
                kept.append(tuple(a + share * (b - a) for a, b in zip(polygon[index], polygon[index - 1], strict=True)))
            if height <= 0:
                kept.append(polygon[index])
        polygon = kept
    return np.array(polygon, dtype=float).reshape(-1, 2)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("count", "width"), [(1, 1), (2, 1), (7, 1), (40, 2), (60, 5), (60, 10_000)])
def test_depth_equals_brute_force_with_ties_duplicates_and_collinear_points(seed, count, width):
    points = lattice(seed, count, width)
    sheared = points @ SHEAR / width
    assert exact_depths(sheared, sheared, TOLERANCE).tolist() == brute_force_depths(points).tolist()


def test_points_on_one_line_have_their_depth_along_it():
    points = np.outer([0, 1, 1, 2, 5, 9], [3, 7]) @ SHEAR
    assert exact_depths(points, points, TOLERANCE).tolist() == [1, 3, 3, 3, 2, 1]


def test_depth_equals_that_of_the_r_package_ddalpha(tmp_path):
    points = shapes(0, 400)["skewed"]
    np.savetxt(tmp_path / "points", points)
    script = "x <- as.matrix(read.table('points')); cat(round(400 * ddalpha::depth.halfspace(x, x, exact = TRUE)))"
    printed = subprocess.check_output([need_r("ddalpha"), "-e", script], cwd=tmp_path, text=True)
    assert exact_depths(points, points, TOLERANCE).tolist() == [int(depth) for depth in printed.split()]


@pytest.mark.parametrize("shape", shapes(0, 1))
@pytest.mark.parametrize("count", [3, 30, 300])
@pytest.mark.parametrize("exact", [True, False])
def test_peeling_finds_the_same_shallow_points_as_measuring_all(shape, count, exact):
    points = shapes(count, 600)[shape]
    full = exact_depths(points, points, TOLERANCE) if exact else depths_along(FIXED_DIRECTIONS, points, TOLERANCE)
    depths, outer = outer_depths(points, count, TOLERANCE, exact=exact)
    known = depths < DEEP
    assert known.sum() >= count
    assert outer[known].all()
    assert (depths[known] == full[known]).all()
    assert full[known].max() < full[~known].min(initial=DEEP)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("count", "width"), [(4, 50), (7, 50), (18, 2), (25, 1000)])
def test_depth_regions_and_the_median_equal_brute_force(seed, count, width):
    points = lattice(seed, count, width)
    regions = DepthRegions(points / width, TOLERANCE, exact=True)
    for depth in range(1, count):
        expected, found = brute_force_region(points, depth) / width, regions.region(depth)
        if not len(expected):
            assert not len(found)
            break
        assert area(found) == pytest.approx(area(expected), abs=1e-7)
        np.testing.assert_allclose([found.min(0), found.max(0)], [expected.min(0), expected.max(0)], atol=1e-6)
        deepest = expected
    middle = centroid(deepest) if area(deepest) > 1e-12 else (deepest.min(axis=0) + deepest.max(axis=0)) / 2
    np.testing.assert_allclose(DepthRegions(points / width, TOLERANCE, exact=True).median(), middle, atol=1e-4)


@pytest.mark.parametrize("shape", shapes(0, 1))
def test_no_point_near_the_median_is_deeper(shape):
    points = shapes(1, 1000)[shape]
    median = DepthRegions(points, TOLERANCE, exact=True).median()
    rivals = median + np.random.default_rng(0).normal(size=(300, 2)) * np.logspace(-4, -0.5, 300)[:, None]
    assert exact_depths(median[None], points, TOLERANCE)[0] >= exact_depths(rivals, points, TOLERANCE).max()
