from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import f

from tests.datasets import fit, random_classes, report
from tests.oracles import assert_near, means_of, scatters


def test_pairs_have_hotellings_f_and_holms_adjustment():
    data = random_classes(0, separation=0.3)
    found, means = report(fit(data), "pairwise")["pairwise"], means_of(data.values, data.codes)
    squares = cdist(means, means, "mahalanobis", VI=np.linalg.inv(scatters(data.values, data.codes)[0] / 56)) ** 2
    pairs = list(combinations(range(4), 2))
    wanted = np.array([52 / (56 * 5) * squares[h, k] / (1 / data.sizes[h] + 1 / data.sizes[k]) for h, k in pairs])
    p = f.sf(wanted, 5, 52)
    assert list(zip(found["first"], found["second"], strict=True)) == [(f"c{h}", f"c{k}") for h, k in pairs]
    assert_near(found["f"], wanted)
    assert_near(found["p_adjusted"], [min(1, max((p >= q).sum() * q for q in p if q <= own)) for own in p])


@pytest.mark.parametrize("options", [{"method": "aod", "distance": "sqrt_manhattan"}, {"shrinkage": 0.3}], ids=str)
def test_a_permuted_pair_is_the_test_of_its_own_rows_alone(options):
    data = random_classes(0, separation=0.3)
    found = report(fit(data, **options), "pairwise")["pairwise"]
    alone = report(fit(data.subset(np.flatnonzero(data.codes >= 2)), **options), "tests")["tests"]["permutation"]
    assert (found["f"][-1], found["p"][-1]) == pytest.approx((alone["pseudo_f"], alone["p"]))
