import math

import numpy as np
import pytest

from service.errors import InputError
from service.geometry.bags import alpha_bags, require_affordable_bags
from service.geometry.clouds import Cloud
from service.numerics.depth import exact_depths
from service.numerics.polygons import area, excess
from tests.datasets import fit, iris, view
from tests.numerics.point_sets import SHEAR, lattice, shapes
from tests.oracles import assert_near

RULES = ["innermost", "interpolated"]


def bag_of(points, alpha=0.95, rule="innermost"):
    points = np.asarray(points, dtype=float)
    return alpha_bags(Cloud.of("class", points, np.abs(points).max()), [alpha], rule)[0]


@pytest.mark.parametrize("shape", ["normal", "skewed", "ring"])
@pytest.mark.parametrize(("count", "alpha"), [(20, 0.95), (100, 0.55), (700, 0.95), (700, 0.5), (700, 1.0)])
def test_a_bag_holds_the_deepest_share_of_its_class(shape, count, alpha):
    points = shapes(count, count)[shape]
    bag = bag_of(points, alpha)
    held, depths = excess(bag.polygon, points) <= 1e-12, exact_depths(points, points, 1e-12)
    assert bag.exact
    assert area(bag.polygon) > 0
    assert bag.inside == held.sum() == math.ceil(round(alpha * count, 6))
    assert depths[held].min() >= depths[~held].max(initial=0)


def test_ties_in_depth_go_to_the_member_nearer_the_mean():
    corners = [[-1, -1], [1, -1], [1, 1], [-1, 1], [0, 3]]
    inner = np.random.default_rng(0).uniform(-0.5, 0.5, (15, 2))
    assert bag_of(np.vstack([corners, inner])).polygon.tolist() == corners[:4]


def test_a_large_class_gets_a_near_exact_bag_over_all_its_members():
    points = shapes(0, 20_000)["normal"]
    bag = bag_of(points)
    assert not bag.exact
    assert bag.inside == (excess(bag.polygon, points) <= 1e-12).sum() == 19_000
    assert area(bag.polygon) == pytest.approx(np.pi * 5.991, rel=0.03)
    assert np.abs(bag.median).max() < 0.03


def test_interpolated_bags_of_iris_have_biplotezs_areas():
    bags = view(fit(iris(), normalization="sscp"), bag_rule="interpolated")["bags"]
    assert [area(np.array(bag["polygon"])) for bag in bags] == pytest.approx([0.04605, 0.07649, 0.10773], rel=0.05)


@pytest.mark.parametrize("rule", RULES)
def test_rounding_does_not_choose_a_bags_first_corner(rule):
    random = np.random.default_rng(0)
    for count in range(8, 48):
        points = random.normal(size=(count, 2))
        nudged = points + 1e-14 * random.normal(size=points.shape)
        np.testing.assert_allclose(bag_of(nudged, 0.9, rule).polygon, bag_of(points, 0.9, rule).polygon, atol=1e-7)


def test_an_interpolated_bag_lies_between_two_depth_regions():
    # Four corners have depth 1 and four inner points depth 2, whose region is a diamond of the square's diagonals.
    points = [[-4, -4], [4, -4], [4, 4], [-4, 4], [-1, -1], [1, -1], [1, 1], [-1, 1]]
    assert area(bag_of(points, 1.0, "interpolated").polygon) == pytest.approx(64)
    halfway = bag_of(points, 0.75, "interpolated").polygon
    assert np.abs(halfway).sum(axis=1).max() == pytest.approx(5)  # the corner (2.5, 2.5), between (1, 1) and (4, 4)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("points", "corners"),
    [([[1, 2]], 1), ([[1, 2]] * 9, 1), ([[1, 2], [3, 5]], 2), (np.outer(range(30), [1, 3]) @ SHEAR, 2)],
)
def test_a_degenerate_class_gives_a_point_or_a_segment(rule, points, corners):
    bag = bag_of(points, 1.0, rule)
    assert len(bag.polygon) == corners
    assert bag.inside == len(points)
    assert_near(bag.median, np.mean(points, axis=0))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(40))
def test_small_tied_classes_always_get_a_bag_within_their_hull(rule, seed):
    points = lattice(seed, 3 + seed % 14, 1 + seed % 2) @ SHEAR
    for alpha in (0.05, 0.5, 0.95):
        bag = bag_of(points, alpha, rule)
        assert len(bag.polygon) < 3 or area(bag.polygon) > 1e-9
        assert exact_depths(np.vstack([bag.polygon, bag.median]), points, 1e-7).min() >= 1
        assert rule == "interpolated" or bag.inside >= alpha * len(points)


def test_only_bags_that_would_take_very_long_are_refused():
    require_affordable_bags([5000] * 400, [0.95], "innermost")
    require_affordable_bags([5000] * 3, [0.5, 0.95], "interpolated")
    with pytest.raises(InputError, match="higher alphas"):
        require_affordable_bags([5000] * 400, [0.5], "innermost")


def test_in_one_dimension_a_bag_is_an_interval():
    points = np.array([[9.0], [0], [1], [2], [3], [4], [5], [6], [7], [30]])
    bag = bag_of(points, 0.9)
    assert (bag.polygon.tolist(), bag.inside) == ([[0], [9]], 9)
    assert bag.median == pytest.approx([4.5])
    assert_near(bag_of(points, 0.9, "interpolated").polygon, [[0.5], [19.5]])
