import io

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression

from schemas.answers import Classification, Interpolation, Prediction
from schemas.measures import Measures
from schemas.requests import SECTIONS
from tests.oracles import assert_near
from tests.support import IRIS, ok, refusal

FRAME = pd.read_csv(io.BytesIO(IRIS))
PROBABILITIES = LogisticRegression(max_iter=500).fit(FRAME.iloc[:, :4], FRAME.Species).predict_proba(FRAME.iloc[:, :4])
POSTERIORS = FRAME.assign(**dict(zip(FRAME.Species.unique(), PROBABILITIES.T, strict=True)))
METHODS = {
    "cva": ({}, SECTIONS),
    "aod": ({"method": "aod", "distance": "sqrt_canberra"}, ["tests", "distances", "classification"]),
    "mahalanobis": ({"method": "aod", "distance": "mahalanobis"}, ["tests", "distances", "classification"]),
    "spline": ({"method": "aod", "axes": "spline"}, []),
    "pca": ({"method": "pca", "dimensions": 3}, []),
    "posterior": ({"method": "posterior", "probability_columns": list(FRAME.Species.unique())}, ["classification"]),
}


def table_for(method):
    return POSTERIORS.to_csv(index=False) if method == "posterior" else IRIS


@pytest.fixture
def geometry(client):
    return ok(client.post("/fit", content=IRIS))


@pytest.fixture
def ask(client, geometry):
    return lambda route, **fields: client.post(route, json={"model": geometry["model"], **fields})


@pytest.mark.parametrize("method", METHODS)
def test_every_route_answers_every_method_as_its_schema_says(client, method):
    (options, include), table = METHODS[method], table_for(method)
    geometry = ok(client.post("/fit", params=options, content=table))
    model = {"model": geometry["model"]}

    placed = Interpolation.model_validate_json(client.post("/interpolate", params=model, content=table).content)
    assert_near(placed.coordinates, geometry["samples"]["coordinates"])
    read = Prediction.model_validate_json(client.post("/predict", json=model | {"samples": ["1", "150"]}).content)
    assert_near(read.values, FRAME.iloc[[0, 149], :4], 0.12)
    for column in range(4):
        on_axis = ok(client.post("/predict", json=model | {"coordinates": [feet[column] for feet in read.feet]}))
        assert_near(np.array(on_axis["values"])[:, column], np.array(read.values)[:, column])
    response = client.post("/classify", params=model | {"space": "display"}, content=table)
    assert np.mean(Classification.model_validate_json(response.content).assigned == FRAME.Species) > 0.8

    response = client.post("/measures", json=model | {"include": include})
    measures = Measures.model_validate_json(response.content)
    assert [name for name in SECTIONS if getattr(measures, name)] == list(include)
    assert client.get("/measures", params=model | {"include": include}).content == response.content


def test_new_rows_are_matched_by_name_and_an_incomplete_one_is_null(ask, geometry):
    rows = FRAME.iloc[:2, ::-1].to_dict("records")
    rows[0]["Sepal.Width"] = None
    answer = ok(ask("/interpolate", data=rows))
    assert answer["coordinates"][0] is None
    assert_near(answer["coordinates"][1], geometry["samples"]["coordinates"][1])
    assigned = ok(ask("/classify", data=rows))
    assert assigned["assigned"] == [None, "setosa"]
    assert assigned["posteriors"][0] == [None] * 3


@pytest.mark.parametrize("route", ["/interpolate", "/classify"])
def test_a_missing_column_is_named(ask, route):
    response = ask(route, data=FRAME.drop(columns="Petal.Width").to_dict("list"))
    assert response.status_code == 422
    assert "'Petal.Width'" in response.json()["detail"]


def test_a_new_variable_comes_as_json_or_as_a_file(client, ask, geometry):
    area = (FRAME["Petal.Length"] * FRAME["Petal.Width"]).rename("area").to_frame()
    answer = ok(ask("/interpolate", new_variables=area.to_dict("list")))
    assert [axis["variable"] for axis in answer["axes"]] == ["area"]
    assert answer["coordinates"] == []
    as_file = {"model": geometry["model"], "new_variables": True}
    assert ok(client.post("/interpolate", params=as_file, content=area.to_csv(index=False))) == answer
    assert ask("/interpolate", new_variables={"area": [1, 2, 3]}).status_code == 422


def test_a_foot_lies_on_its_axis_at_right_angles_to_the_point(client, ask, geometry):
    offsets, point = [1, 0, -2, 0.5], np.array([1.5, -0.7])
    axes = ok(client.get(f"/models/{geometry['model']}", params={"axis_offsets": offsets}))["axes"]
    (feet,) = ok(ask("/predict", coordinates=point.tolist(), axis_offsets=offsets))["feet"]
    for axis, foot in zip(axes, feet, strict=True):
        start, end = np.array(axis["path"])
        assert np.linalg.det([end - start, foot - start]) == pytest.approx(0, abs=1e-9)
        assert (end - start) @ (point - foot) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("transform", [None, "log"])
def test_samples_come_with_their_own_values_and_none_that_was_imputed(client, transform):
    table = FRAME.assign(parity=["even", "odd"] * 75).astype(object)
    table.iloc[1, [0, -1]] = None
    options = {"class_column": "Species", "categorical": ["parity"], "missing": "impute", "transform": transform}
    model = ok(client.post("/fit", json={"data": table.to_dict("list"), **options}))["model"]
    answer = ok(client.post("/predict", json={"model": model, "samples": ["51", "2"]}))
    assert answer["actual"][0] == [7, 3.2, 4.7, 1.4]
    assert (answer["actual"][1][0], answer["categories"][0]["actual"]) == (None, ["even", None])
    of_a_mean = ok(client.post("/predict", json={"model": model, "means": ["setosa"]}))
    assert (of_a_mean["actual"], of_a_mean["categories"][0]["actual"]) == (None, None)


def test_under_a_transform_of_whole_rows_own_values_are_in_the_units_of_the_axes(client):
    model = ok(client.post("/fit?transform=proportion", content=IRIS))["model"]
    answer = ok(client.post("/predict", json={"model": model, "samples": ["51"]}))
    assert_near(answer["actual"][0], np.array([7, 3.2, 4.7, 1.4]) / 16.3)


def test_means_and_samples_are_named_in_any_json_type(client, ask):
    assert ok(ask("/predict", samples=51)) == ok(ask("/predict", samples=["51"]))
    request = {"data": FRAME.iloc[:, :4].to_dict("list"), "labels": [True, False] * 75}
    model = ok(client.post("/fit", json=request))["model"]
    answers = [ok(client.post("/predict", json={"model": [model], "means": name})) for name in (True, "TRUE", ["true"])]
    assert answers[0] == answers[1] == answers[2]


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({}, "missing_option"),
        ({"samples": ["1"], "means": ["setosa"]}, "option_conflict"),
        ({"samples": ["151"]}, "unknown_name"),
        ({"means": ["Setosa"]}, "unknown_name"),
        ({"coordinates": [[1, 2, 3]]}, "invalid_option"),
        ({"coordinates": [1, 2, 3, 4]}, "invalid_option"),
        ({"coordinates": [[1, None]]}, "invalid_option"),
        ({"coordinates": [[1, 2], [3]]}, "invalid_option"),
        ({"coordinates": [[1e308, 0]]}, "invalid_option"),
        ({"coordinates": {"x": 1}}, "invalid_option"),
    ],
)
def test_points_that_cannot_be_read_are_refused(ask, fields, code):
    refusal(ask("/predict", **fields), code)


def test_the_model_is_required(client):
    assert "'model'" in refusal(client.get("/measures"), "missing_option")
    refusal(client.post("/measures", content=b"model=1"), "invalid_json")
