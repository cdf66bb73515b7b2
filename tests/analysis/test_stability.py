import io
import subprocess

import numpy as np
import pandas as pd
import pytest

from tests.datasets import dataset, fit, from_frame, report
from tests.oracles import assert_near, scatters
from tests.support import need_r


def own_bootstrap(data, **options):
    """The spread of the standardized coefficients, from whole fits on other resamples."""
    usual = np.array(report(fit(data, **options), "coefficients")["coefficients"]["standardized"])
    random, found = np.random.default_rng(9), []
    for _ in range(120):
        rows = np.concatenate(
            [random.choice(np.flatnonzero(data.codes == code), size) for code, size in enumerate(data.sizes)]
        )
        each = np.array(report(fit(data.subset(rows), **options), "coefficients")["coefficients"]["standardized"])
        found.append(each * np.sign((each * usual).sum(axis=0)))
    return np.std(found, axis=0)


def test_constants_are_suggested_where_twin_variables_unsettle_each_other():
    random, codes = np.random.default_rng(0), np.arange(90) % 2
    signal = random.normal(size=(90, 2)) + 3 * codes[:, None]
    data = dataset(np.c_[signal, signal[:, 0] + 0.03 * random.normal(size=90)], codes)
    stability = report(fit(data), "stability")["stability"]
    assert stability["suggested_shrink_constants"] == [0, 0, 3]
    assert np.array(stability["suggested_spread"]) == pytest.approx(
        own_bootstrap(data, shrink_constants=[0, 0, 3]), rel=0.35
    )
    assert stability["suggested_spread"][0][0] < stability["spread"][0][0] / 10


def test_the_advice_on_crabs_does_not_raise_their_spread():
    script = "crabs <- MASS::crabs; write.csv(cbind(group = paste(crabs$sp, crabs$sex), crabs[4:8]), row.names = FALSE)"
    data = from_frame(pd.read_csv(io.BytesIO(subprocess.check_output([need_r("MASS"), "-e", script]))), "group")
    stability, before = report(fit(data), "stability")["stability"], own_bootstrap(data)
    assert any(stability["flagged"])
    assert np.linalg.norm(stability["spread"]) == pytest.approx(np.linalg.norm(before), rel=0.2)
    after = own_bootstrap(data, shrink_constants=stability["suggested_shrink_constants"])
    assert np.linalg.norm(after) <= np.linalg.norm(before)


def test_stability_flags_a_near_duplicate_and_its_constants_steady_the_coefficients():
    def sample(seed):
        random = np.random.default_rng(seed)
        codes = np.repeat([0, 1], 40)
        values = random.normal(size=(80, 3)) + 2.0 * codes[:, None]
        return dataset(np.column_stack([values, values[:, 0] + random.normal(0, 0.02, 80)]), codes)

    measures = report(fit(sample(0)), "stability")
    stability = measures["stability"]
    within, between = scatters(sample(0).values, sample(0).codes)
    scales = np.outer(np.sqrt(within.diagonal()), np.sqrt(within.diagonal()))
    eigenvalues, vectors = (part[..., ::-1] for part in np.linalg.eigh(within / scales))
    shares = (vectors.T @ (between / scales) @ vectors).diagonal() / eigenvalues
    assert_near(stability["eigenvalues"], eigenvalues)
    assert_near(stability["between_shares"], shares / shares.sum())
    assert stability["flagged"] == [False, False, False, True]
    assert sorted(stability["leading_variables"][3]) == ["x0", "x3"]
    assert "shrink_constants" in measures["warnings"][0]["message"]

    def spread(**options):
        return np.std(
            [report(fit(sample(seed), **options), "coefficients")["coefficients"]["raw"][0] for seed in range(8)]
        )

    assert spread(shrink_constants=stability["suggested_shrink_constants"]) < spread() / 10
