from dataclasses import replace

import numpy as np
import pytest
from sklearn.naive_bayes import GaussianNB

from service.errors import InputError
from service.numerics.polygons import excess
from tests.datasets import codes_of, dataset, fit, random_classes, view
from tests.oracles import assert_near, assert_near_up_to_sign


def classified(sizes):
    data = random_classes(3, sizes, separation=0.6)
    probabilities = GaussianNB().fit(data.values, data.codes).predict_proba(data.values)
    return dataset(data.values, data.codes, probabilities=probabilities)


@pytest.mark.parametrize("sizes", [(40, 25, 60), (40, 25)])
def test_regions_of_up_to_three_classes_reproduce_the_classifier(sizes):
    data = classified(sizes)
    biplot = fit(data, method="posterior", rotate=40)
    winners = data.given.argmax(axis=1)
    assert (winners != data.codes).any()
    for code, region in zip(range(len(sizes)), view(biplot, regions=True)["regions"], strict=True):
        assert ((excess(np.array(region["polygon"]), biplot.coordinates) < 0) == (winners == code)).all()
    assert codes_of(biplot.notices) == (["dimensions_from_variables"] if len(sizes) == 2 else [])


def test_samples_and_axes_follow_the_definition():
    data = classified((20, 25, 30, 15))
    logs = np.log(data.given.clip(np.sqrt(np.finfo(float).eps)))
    left, lengths, _ = np.linalg.svd(logs - logs.mean(axis=0) - logs.mean(axis=1, keepdims=True) + logs.mean())
    biplot = fit(data, method="posterior")
    assert_near_up_to_sign(biplot.coordinates, left[:, :2] * lengths[:2])
    design = np.column_stack([biplot.coordinates, np.ones(90)])
    assert_near(biplot.read(biplot.coordinates), design @ np.linalg.lstsq(design, data.values)[0])


def test_rows_without_labels_take_their_likeliest_class():
    data = classified((40, 25, 60))
    biplot = fit(replace(data, classes=[], codes=np.full(125, -1)), method="posterior")
    assert biplot.data.codes.tolist() == data.given.argmax(axis=1).tolist()


@pytest.mark.parametrize("pattern", [".pred_c{}", "P(C{})", "c{}_prob", "C{}"])
def test_decorated_probability_columns_name_their_classes(pattern):
    data = replace(classified((40, 25, 60)), given_columns=[pattern.format(code) for code in range(3)])
    assert fit(data, method="posterior").rule.classes == ["c0", "c1", "c2"]


def test_columns_that_only_partly_look_like_the_classes_keep_their_names():
    data = replace(classified((40, 25, 60)), classes=["1", "2", "3"], given_columns=["p0", "p1", "p2"])
    biplot = fit(data, method="posterior")
    assert biplot.rule.classes == ["p0", "p1", "p2"]
    assert codes_of(biplot.notices) == ["probability_columns_unmatched"]


def test_a_very_sure_classifier_draws_a_warning():
    data = classified((40, 25, 60))
    sure = replace(data, given=np.eye(3)[data.codes])
    assert codes_of(fit(sure, method="posterior").notices) == ["probabilities_floored"]


def test_percentages_are_refused_and_a_missing_class_is_noticed():
    data = classified((20, 25, 30, 15))
    with pytest.raises(InputError, match="between 0 and 1"):
        fit(replace(data, given=data.given * 100), method="posterior")
    partial = dataset(data.values, data.codes, probabilities=data.given[:, :3])
    assert codes_of(fit(partial, method="posterior").notices) == [
        "probabilities_rescaled",
        "probability_columns_unmatched",
    ]
