"""What goes in, and that nothing of it is lost on the way there and back."""

import io
import json

import numpy as np
import pandas as pd
import polars as pl
import pytest

from biplot_client import BiplotError, BiplotWarning, Client, _tables

pytestmark = pytest.mark.filterwarnings("ignore::biplot_client.BiplotWarning")

ORDER = ["virginica", "setosa", "versicolor"]
POINT = ["dim1", "dim2"]


@pytest.fixture(params=["polars", "pyarrow", "json"])
def writer(request, monkeypatch):
    """As if only this library were installed beside pandas."""
    monkeypatch.setattr(_tables, "find_spec", lambda name: name == request.param)
    return request.param


FORMS = {
    "pandas": lambda frame: frame,
    "single precision": lambda frame: frame.astype(dict.fromkeys(frame.columns[:4], "float32")),
    "nullable": lambda frame: frame.convert_dtypes(),
    "arrow-backed": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda frame: frame.astype(object),
    "categorical": lambda frame: frame.astype({"Species": "category"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_pandas_frame_has_the_key_of_its_file(service, iris, iris_path, writer, form):
    assert service.fit(FORMS[form](iris)).key == service.fit(iris_path).key


def test_every_other_form_has_that_key_too(service, iris, iris_path):
    polars = pl.read_csv(iris_path)
    tables = [polars, polars.lazy(), str(iris_path), iris_path.read_bytes(), iris.to_records(index=False)]
    tables += [iris.to_dict("records"), {name: column.to_numpy() for name, column in iris.items()}]
    assert {service.fit(table).key for table in tables} == {service.fit(iris_path).key}


def test_frames_travel_as_arrow_or_json_with_every_digit(writer):
    values = np.random.default_rng(0).normal(size=(1000, 3))
    content = _tables.uploads(pd.DataFrame(values), None, {})["file"].content
    sent = pl.DataFrame(json.loads(content)["data"]) if writer == "json" else pl.read_ipc(io.BytesIO(content))
    np.testing.assert_array_equal(sent.to_numpy(), values)


def test_arrays_are_matched_by_position(service, iris, iris_path, writer):
    values = iris.iloc[:, :4].to_numpy()
    of_array, of_file = service.fit(values, labels=iris["Species"].to_numpy()), service.fit(iris_path)
    assert of_array.geometry["variables"] == ["V1", "V2", "V3", "V4"]
    assert service.fit(values, labels=iris["Species"], columns=iris.columns[:4]).key == of_file.key
    for model in (of_array, of_file):
        np.testing.assert_allclose(model.interpolate(values[:3])[POINT], of_file.samples[POINT][:3])
        assert model.classify(values[100])["assigned"].tolist() == ["virginica"]


def test_masked_cells_and_missing_labels_are_gaps(service, iris):
    values = np.ma.masked_array(iris.iloc[:, :4].to_numpy())
    values[0, 1] = np.ma.masked
    labels = iris["Species"].astype("string").mask(iris.index == 149)
    assert service.fit(values, labels=labels).means["size"].tolist() == [49, 50, 49]


def test_a_matrix_of_distances_is_fitted_as_an_array_or_a_frame(service, iris):
    rows = iris[::5]
    values = rows.iloc[:, :4].to_numpy()
    distances = np.linalg.norm(values[:, None] - values, axis=2)
    expected = service.fit(rows, method="pco").samples[POINT].abs()
    for table in (distances, pd.DataFrame(distances, rows.index, rows.index)):
        model = service.fit(table, labels=rows["Species"], method="pco", distance="precomputed")
        np.testing.assert_allclose(model.samples[POINT].abs(), expected, atol=1e-7)


INDEXES = {
    "default": pd.RangeIndex(150),
    "from one": pd.RangeIndex(1, 151),
    "named counter": pd.RangeIndex(150, name="plant"),
    "shuffled": pd.Index(np.random.default_rng(0).permutation(150)),
    "text": pd.Index([f"plant {row}" for row in range(150)], name="plant"),
    "long integers": pd.Index(2**60 + np.arange(150)),
    "dates": pd.date_range("2020-01-01", periods=150),
    "levels": pd.MultiIndex.from_product([["a", "b", "c"], range(50)]),
    "repeated": pd.Index(["a", "b", "c"] * 50),
}


@pytest.mark.parametrize("index", INDEXES)
def test_the_index_comes_back_without_the_rows_that_have_gaps(service, iris, writer, index):
    iris = iris.set_axis(INDEXES[index]).convert_dtypes()
    iris.iloc[[3, 77], 0] = pd.NA
    iris.iloc[5, 4] = pd.NA
    with pytest.warns(BiplotWarning, match="rows_dropped: 2 "):
        model = service.fit(iris)
    kept = iris.dropna(subset=iris.columns[:4])
    pd.testing.assert_index_equal(model.samples.index, kept.index, exact=False)
    assert model.samples["class"].isna().tolist() == kept["Species"].isna().tolist()
    placed = model.interpolate(iris)
    pd.testing.assert_index_equal(placed.index, iris.index)
    np.testing.assert_allclose(placed[POINT].dropna(), model.samples[POINT])


def test_the_index_gives_the_ids_and_its_levels_can_be_named(service, iris):
    frame = iris.assign(plant=[f"p{row}" for row in range(150)]).set_index(["Species", "plant"])
    model = service.fit(frame, class_column="Species", exclude_ids=["setosa:p0"])
    assert model.means["size"].tolist() == [49, 50, 50]
    assert service.fit(frame, class_column="Species", id_column="plant").samples["id"].iloc[7] == "p7"


def test_rows_find_their_index_through_a_column_of_ids(service, iris):
    frame = iris.assign(id=np.arange(150)[::-1] + 1000)
    frame.iloc[0, 0] = np.nan
    samples = service.fit(frame).samples
    assert samples["id"].to_dict() == frame["id"][1:].astype(str).to_dict()


def test_a_turned_frames_index_is_not_given_to_the_samples(service):
    values = np.random.default_rng(0).normal(size=(6, 6))
    frame = pd.DataFrame(values, list("abcdef"), list("uvwxyz"))
    samples = service.fit(frame, method="pca", samples_in="columns").samples
    assert (samples["id"].tolist(), samples.index.tolist()) == (list("uvwxyz"), list(range(6)))


@pytest.mark.parametrize("options", [{}, {"class_column": "Species"}], ids=["guessed", "named"])
def test_categories_order_the_classes(service, iris, iris_path, options):
    levels = ["unused", *ORDER]
    model = service.fit(iris.astype({"Species": pd.CategoricalDtype(levels)}), **options)
    assert model.samples["class"].cat.categories.tolist() == ORDER
    polars = service.fit(pl.read_csv(iris_path).cast({"Species": pl.Enum(levels)}), **options)
    assert polars.samples["class"].dtype == pl.Enum(ORDER)
    labelled = service.fit(iris.iloc[:, :4], labels=pd.Categorical(iris["Species"], levels))
    assert polars.key == labelled.key == model.key


def test_categories_that_are_numbers_are_not_variables(service, iris):
    codes = pd.Categorical(np.repeat([30, 10, 20], 50), [30, 20, 10])
    variables = iris.columns[:4].tolist()
    coded = service.fit(iris.assign(Species=codes)).geometry
    assert (coded["classes"], coded["variables"]) == (["30", "20", "10"], variables)
    beside = iris.assign(plot=pd.Categorical([1, 2] * 75))
    assert service.fit(beside).geometry["variables"] == variables
    polars = pl.from_pandas(iris).with_columns(plot=pl.Series(["1", "2"] * 75, dtype=pl.Categorical))
    assert service.fit(polars).geometry["variables"] == variables
    assert service.fit(beside, categorical=["plot"]).geometry["categories"][0]["levels"] == ["1", "2"]


def test_polars_nulls_and_nans_are_gaps(service, iris_path):
    frame = pl.read_csv(iris_path)
    frame[0, "Sepal.Width"], frame[60, "Sepal.Width"] = None, float("nan")
    model = service.fit(frame)
    assert model.means["size"].to_list() == [49, 49, 50]
    assert model.classify(frame[:2])["assigned"].to_list() == [None, "setosa"]


def test_an_infinity_is_refused_and_not_taken_for_a_gap(service, iris, writer):
    iris.iloc[3, 0] = np.inf
    with pytest.raises(BiplotError) as raised:
        service.fit(iris)
    assert raised.value.code == "infinite_value"


def test_metadata_is_joined_by_index_or_by_column(service, iris, tmp_path):
    named = iris.set_axis(pd.Index([f"p{row}" for row in range(150)], name="plant"))
    expected, values, classes = service.fit(named).key, named.iloc[:, :4], named["Species"][::-1]
    classes.to_csv(tmp_path / "classes.csv")
    for metadata in (classes, classes.to_frame(), tmp_path / "classes.csv", pl.from_pandas(classes.reset_index())):
        assert service.fit(values, metadata=metadata, class_column="Species").key == expected


def test_an_index_left_by_sorting_does_not_join_metadata(service, iris):
    iris["plant"] = [f"p{row}" for row in range(150)]
    values = iris.drop(columns="Species")[::-1]
    metadata = iris[["plant", "Species"]].sample(frac=1, random_state=0).reset_index(drop=True).sort_values("plant")
    samples = service.fit(values, metadata=metadata, class_column="Species").samples
    assert samples["class"].astype(str).to_dict() == iris["Species"].to_dict()


def test_a_default_index_joins_metadata_that_was_sorted(service, iris):
    metadata = iris[["Species"]].sample(frac=1, random_state=0)
    samples = service.fit(iris.iloc[:, :4], metadata=metadata, class_column="Species").samples
    assert samples["class"].tolist() == iris["Species"].tolist()


@pytest.mark.parametrize(("frames", "kind"), [("pandas", pd.DataFrame), ("polars", pl.DataFrame), ("dict", dict)])
def test_the_caller_can_choose_the_kind_of_frame(service_url, iris, frames, kind):
    with Client(service_url, frames=frames) as client:
        model = client.fit(iris)
        answers = [model.samples, model.means, model.axes, model.classify(iris), model.predict(means="setosa")]
        answers += [model.predict(model.interpolate(iris)), model.validate()["confusion"]]
    assert {type(answer) for answer in answers} == {kind}


def test_what_is_no_table_is_refused_with_a_remedy(service, iris):
    with pytest.raises(TypeError, match="A set is not a table"):
        service.fit({1, 2})
    with pytest.raises(ValueError, match="several columns named 'a'"):
        service.fit(iris.set_axis(list("aabcd"), axis=1))
    with pytest.raises(ValueError, match="3 dimensions"):
        service.fit(np.zeros((2, 2, 2)))
    with pytest.raises(ValueError, match="Give 'pandas'"):
        Client(frames="numpy")
