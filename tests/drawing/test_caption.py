"""The caption leads with how far the picture can be trusted."""

import numpy as np
import pytest

from service.drawing.palette import INK
from tests.drawing.pictures import classes_table, drawn, fitted
from tests.support import IRIS, STATES


def noise(rows, width, classes="abc"):
    values = np.random.default_rng(0).normal(size=(width, rows)).round(4).tolist()
    kinds = [classes[row % len(classes)] for row in range(rows)]
    return {f"v{index}": column for index, column in enumerate(values)} | {"kind": kinds}


def in_ink(picture):
    return " ".join(line.text for line in picture.layer("caption") if line.get("fill") == INK)


def test_separated_noise_cannot_pass_for_a_finding(client):
    geometry = fitted(client, noise(60, 200))
    picture, accuracy = drawn(client, geometry), geometry["measures"]["validation"]["accuracy"]
    assert picture.caption.startswith("The separation drawn here does not hold up")
    assert f"Held-out accuracy {accuracy:.0%}, against 33% by chance." in in_ink(picture)
    assert "was not checked" in in_ink(drawn(client, geometry, validate=False))
    assert not {"=", "_"} & set(picture.caption)


def test_a_real_separation_has_its_accuracy_and_no_doubt(client):
    assert in_ink(drawn(client, fitted(client, IRIS), validate=True)) == "Held-out accuracy 98%, against 33% by chance."


def test_held_out_points_are_called_so(client):
    picture = drawn(client, fitted(client, noise(60, 200)), held_out=True)
    assert "Each point is held out" in in_ink(picture)
    assert "held-out sample" in picture.texts("legend")


def test_repeats_are_owned_up_to(client):
    table = {name: column * 2 for name, column in noise(24, 10).items()}
    assert "repeats of others" in in_ink(drawn(client, fitted(client, table)))
    by_unit = in_ink(drawn(client, fitted(client, table, units=list(range(24)) * 2)))
    assert "accuracy by unit" in by_unit
    assert "repeats of others" not in by_unit


def test_chance_a_perfect_separator_and_a_dominant_variable_are_told(client):
    table = noise(300, 3)
    assert "no more than chance" in in_ink(drawn(client, fitted(client, table)))
    assert "perfectly: 'dose'." in in_ink(drawn(client, fitted(client, table | {"dose": [0.5, 1.5, 4.5] * 100})))
    assert "'Area' holds nearly all" in in_ink(drawn(client, fitted(client, STATES, method="pca")))


def test_the_axis_that_reads_worst_is_named(client):
    geometry = fitted(client, STATES, class_column="Region")
    worst = max(geometry["axes"], key=lambda axis: axis["reading_error"])
    assert f"to {worst['reading_error']:.0%} ({worst['variable']})." in drawn(client, geometry).caption


def test_the_caption_names_the_distance_and_units_that_are_not_the_tables(client):
    caption = drawn(
        client, fitted(client, IRIS, method="aod", distance="sqrt_bray_curtis", transform="proportion")
    ).caption
    assert "on square-root Bray–Curtis distances. Axes read in proportions" in caption


def test_an_overlay_that_is_missing_is_owned_up_to_without_naming_options(client):
    caption = drawn(client, fitted(client, IRIS, dimensions=3), regions=True).caption
    assert caption.endswith("Regions are not drawn: they exist in 1D and 2D only.")


def test_a_classification_biplot_gives_its_agreement(client):
    chances = dict(zip("abcde", np.random.default_rng(0).dirichlet(np.ones(5), 60).T.tolist(), strict=True))
    geometry = fitted(client, noise(60, 3, "abcde") | chances, method="posterior", probability_columns=list(chances))
    assert f"on {geometry['measures']['region_agreement']:.0%} of samples" in in_ink(drawn(client, geometry))


@pytest.mark.parametrize(("dimensions", "shape"), [(1, "interval"), (2, "ellipse"), (3, "ellipsoid")])
def test_every_kind_of_ellipse_is_drawn_and_described_truly(client, dimensions, shape):
    levels = dict.fromkeys(("ellipses", "prediction_ellipses", "mean_regions", "mean_circles"), 0.9)
    picture = drawn(client, fitted(client, classes_table(40, "wxyz", "abcd"), dimensions=dimensions), **levels)
    assert len(picture.layer("ellipses")) == 16
    assert len({outline.get("stroke-dasharray") for outline in picture.layer("ellipses")}) == 4
    assert f"90% prediction {shape}" in picture.texts("legend")
    assert f"A concentration {shape} holds less than its level" in picture.caption


def test_of_axes_that_tie_the_one_that_separates_is_drawn(client):
    table = noise(60, 30, "ab")
    table["v17"] = (np.array(table["v17"]) + [0, 8] * 30).tolist()
    geometry = fitted(client, table)
    assert {round(axis["predictivity"], 2) for axis in geometry["axes"]} == {1}
    assert geometry["axis_choice"]["count"] == 10
    assert (
        drawn(client, geometry, max_axes=1).texts("axis-names") == geometry["axis_choice"]["variables"][:1] == ["v17"]
    )


def test_the_caption_gives_the_quality(client):
    geometry = fitted(client, STATES, class_column="Region")
    assert f"{geometry['measures']['quality']['canonical']:.1%} in the canonical" in drawn(client, geometry).caption


def test_rows_and_classes_that_were_lost_to_gaps_are_owned_up_to(client):
    table = noise(90, 3)
    table["v0"] = [None if kind == "c" else value for value, kind in zip(table["v0"], table["kind"], strict=True)]
    caption = drawn(client, fitted(client, table)).caption
    assert "Samples with missing values are left out." in caption
    assert "Every row of 'c' lacks a value" in caption


def test_a_summary_says_what_its_samples_and_ellipses_are_and_what_its_rounding_may_do(client):
    covariance = [[1.001, 0, 1], [0, 1, 1], [1, 1, 2]]
    summary = {"variables": ["v0", "v1", "v2"], "classes": list("abc"), "sizes": [50] * 3}
    summary |= {"means": [[0, 0, 0], [1, 0, 1], [0, 1, 1.1]], "pooled_covariance": covariance}
    picture = drawn(client, fitted(client, noise(24, 3), summary=summary), ellipses=0.9)
    assert "describe the 24 rows" in picture.caption
    assert "pooled covariance" in picture.caption
    assert "A combination of 'v0', 'v1', 'v2' varies only by rounding" in in_ink(picture)
