"""A Dask frame, reduced on a real cluster, against the fit of the whole table."""

import os
import sys
from itertools import pairwise

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

from biplot_client import BiplotError, BiplotWarning
from tests.clients.python.cluster import two_workers
from tests.test_manual import code_blocks

pytestmark = pytest.mark.filterwarnings("ignore::biplot_client.BiplotWarning")

POINT = ["dim1", "dim2"]


@pytest.fixture(scope="module", autouse=True)
def cluster():
    """The workers cannot import the client, as on a cluster where nobody has installed it."""
    with two_workers() as client:
        client.run(lambda: sys.modules.update(biplot_client=None))
        yield client


def table(rows=3000, offset=0.0):
    """Sorted by class, so that each partition lacks some."""
    random = np.random.default_rng(0)
    codes = np.sort(random.choice(4, rows, p=[0.5, 0.3, 0.15, 0.05]))
    values = random.normal(size=(rows, 5)) @ random.normal(size=(5, 5)) * (1 + codes[:, None] / 4)
    values += 2 * random.normal(size=(4, 5))[codes] + offset
    return pd.DataFrame(values, columns=list("vwxyz")).assign(kind=np.array(["d", "b", "c", "a"])[codes])


def in_pieces(frame, count=20):
    """Each piece counts its rows from 0, as files do. The first, the last and one between are empty."""
    cuts = np.linspace(0, len(frame), count + 1).astype(int)
    cuts = np.sort([0, *cuts, cuts[count // 2], len(frame)])
    pieces = [frame[start:end].reset_index(drop=True) for start, end in pairwise(cuts)]
    return dd.from_map(lambda piece: piece, pieces, meta=frame[:0])


def assert_same_fit(reduced, whole, tolerance=1e-9):
    pd.testing.assert_frame_equal(reduced.means, whole.means, rtol=0, atol=tolerance)
    drawn = reduced.samples.set_index("id")
    pd.testing.assert_frame_equal(drawn, whole.samples.set_index("id").loc[drawn.index], rtol=0, atol=tolerance)


@pytest.mark.parametrize("method", ["cva", "pca", "aod"])
def test_the_fit_is_that_of_the_whole_table(service, method):
    frame, options = table(), {"class_column": "kind", "method": method}
    assert_same_fit(service.fit(in_pieces(frame), **options), service.fit(frame, **options))


@pytest.mark.parametrize(("offset", "tolerance"), [(0, 1e-9), (1e9, 1e-5)])
def test_a_large_offset_costs_only_the_digits_that_it_takes_up(service, offset, tolerance):
    """At 1e9, raw sums of squares would leave no digit of a variance."""
    frame = table(offset=offset)
    reduced, whole = service.fit(in_pieces(frame), class_column="kind"), service.fit(frame)
    assert_same_fit(reduced, whole, tolerance)
    ours, theirs = (model.measures("tests")["tests"] for model in (reduced, whole))
    for test in ("wilks", "box_m"):
        assert ours[test]["value"] == pytest.approx(theirs[test]["value"], rel=tolerance)


def test_both_workers_take_part_and_each_partition_is_read_once(service, cluster, tmp_path):
    piece = table(200)  # a worker cannot import this module, which imports the client

    def read(number):
        with (tmp_path / "reads").open("a") as log:
            log.write(f"{number} {os.getpid()}\n")
        return piece

    model = service.fit(dd.from_map(read, range(70), meta=piece[:0]), class_column="kind")
    numbers, readers = np.loadtxt(tmp_path / "reads", dtype=int).T
    assert model.means["size"].sum() == 70 * 200
    assert sorted(numbers) == list(range(70))
    assert set(readers) == set(cluster.run(os.getpid).values())


def test_rows_with_gaps_are_dropped_and_reported(service):
    frame = table().astype({"w": "Float64"})
    frame.loc[:199, "v"] = np.nan  # more than a whole partition
    frame.loc[[0, 1000], "w"] = pd.NA
    frame.loc[[0, 2000, 2001, 2002], "kind"] = ["lost", None, " ", "single"]
    with pytest.warns(BiplotWarning) as caught:
        reduced = service.fit(in_pieces(frame), class_column="kind")
    assert [str(warning.message) for warning in caught][:3] == [
        "rows_dropped: 201 of 3,000 rows lack a value and were dropped. The gaps: 'v' (200), 'w' (2).",
        "rows_without_class: 2 rows lack a class and were dropped.",
        "classes_dropped: Every row of 'lost' lacks a value and is left out.",
    ]
    assert_same_fit(reduced, service.fit(frame))


def test_the_sample_is_seeded_and_has_every_class(service):
    def fit(**options):
        return service.fit(in_pieces(table()), class_column="kind", sample_size=200, **options)

    model = fit()
    assert model.samples["class"].value_counts().to_dict() == table()["kind"].value_counts().clip(upper=200).to_dict()
    with dask.config.set(scheduler="threads"):
        assert fit().key == model.key
    assert set(fit(seed=1).samples["id"]) != set(model.samples["id"])
    assert service.fit(in_pieces(table()), class_column="kind", sample_size=0).samples.empty


def test_a_row_of_a_small_partition_is_no_likelier_to_be_drawn(service):
    frame = table(10_000)
    pieces = [frame[:1000], frame[1000:]]
    samples = service.fit(dd.from_map(lambda piece: piece, pieces), method="pca", sample_size=1000).samples
    assert 70 < (samples["id"].astype(int) <= 1000).sum() < 130


CLASSES = {
    "numbers": lambda kind: kind.map({"a": 10, "b": 9, "c": 100, "d": -1}),
    "floats": lambda kind: kind.map({"a": 10.0, "b": 9.5, "c": np.nan, "d": -1.0}),
    "booleans": lambda kind: kind > "b",
    "padded": lambda kind: kind.mask(kind.index % 2 == 0, kind + " "),
    "categories": lambda kind: kind.astype(pd.CategoricalDtype(["c", "unused", "a", "d", "b"])),
}


@pytest.mark.parametrize("form", CLASSES)
def test_classes_are_named_and_ordered_as_in_a_table(service, form):
    frame = table().assign(kind=lambda frame: CLASSES[form](frame["kind"]))
    assert_same_fit(service.fit(in_pieces(frame), class_column="kind"), service.fit(frame, class_column="kind"))


@pytest.mark.parametrize(
    "options",
    [
        {"class_column": ["kind", "plot"]},
        {"class_column": "kind", "variables": ["z", "v", "w"], "class_order": list("dcba"), "missing": "drop"},
        {"class_column": "kind", "exclude_columns": ["plot", "w"], "scale": True},
    ],
)
def test_the_roles_of_columns_are_those_of_a_table(service, options):
    frame = table().assign(plot=[2, 10] * 1500)
    assert_same_fit(service.fit(in_pieces(frame), **options), service.fit(frame, **options))


def test_a_class_may_be_called_na(service):
    model = service.fit(in_pieces(table().replace({"kind": {"a": "NA"}})), class_column="kind")
    assert set(model.samples["class"]) == {"NA", "b", "c", "d"}


def test_ids_come_from_a_column_or_a_meaningful_index_of_parquet_files(service, tmp_path):
    frame = table().assign(tag=np.arange(3000) + 5000)
    dd.from_pandas(frame, npartitions=5).to_parquet(tmp_path)
    whole = service.fit(frame, id_column="tag")
    assert_same_fit(service.fit(dd.read_parquet(tmp_path), class_column="kind", id_column="tag"), whole)
    indexed = service.fit(dd.from_pandas(frame.set_index("tag"), npartitions=5), class_column="kind")
    assert_same_fit(indexed, whole)
    assert indexed.samples.index.astype(str).tolist() == indexed.samples["id"].tolist()


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"class_column": None}, ValueError, "Give `class_column`"),
        ({"class_column": "Kind"}, ValueError, "names 'Kind', which the frame lacks"),
        ({"variables": ["v", "kind"]}, ValueError, "'kind' does not hold numbers"),
        ({"exclude_columns": list("vwxyz")}, ValueError, "no column of numbers"),
        ({"missing": "impute"}, ValueError, "`missing` does not apply"),
        ({"metadata": table(1)}, ValueError, "`metadata` does not apply"),
        ({"sample_size": -1}, ValueError, "whole number"),
        ({"dimension": 2}, BiplotError, "Did you mean 'dimensions'"),
        ({"method": "aod", "distance": "clark"}, BiplotError, "summary"),
    ],
)
def test_a_mistake_is_found_before_any_row_is_read(service, options, error, words):
    frame = dd.from_map(lambda _: 1 / 0, range(2), meta=table(1))
    with pytest.raises(error, match=words):
        service.fit(frame, **{"class_column": "kind"} | options)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"x": np.inf}, "'x' has an infinite value"),
        ({"x": np.nan}, r"None of the frame's 12,000 rows.*'x' \(12,000\)"),
        ({"kind": np.arange(12_000)}, "over 10,000 different labels"),
    ],
)
def test_rows_that_cannot_be_summed_are_refused(service, change, words):
    with pytest.raises(ValueError, match=words):
        service.fit(dd.from_pandas(table(12_000).assign(**change), npartitions=1), class_column="kind")


def test_the_manuals_example_runs(service_url, tmp_path, monkeypatch):
    frame = table().rename(columns={"v": "a", "w": "b", "x": "c"})
    dd.from_pandas(frame, npartitions=3).to_parquet(tmp_path / "measurements")
    monkeypatch.setenv("BIPLOT_URL", service_url)
    script = {}
    exec(code_blocks("docs/large-tables.md", "python")[0].replace("measurements/", f"{tmp_path}/measurements"), script)
    assert "(rows: 3,000, variables: 3, classes: 4)" in repr(script["model"])
    assert "Dimension" in script["model"]._repr_svg_()


def test_an_index_of_integers_is_kept_where_partitions_cannot_repeat_it(service):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(90, 2)), range(1000, 1090), ["a", "b"])
    frame["kind"] = list("xyz") * 30
    parts = dd.from_pandas(frame, npartitions=3)
    model = service.fit(parts[parts["a"] > -0.5], class_column="kind", sample_size=4)
    placed = model.interpolate(frame.loc[model.samples.index])
    np.testing.assert_allclose(model.samples[["dim1", "dim2"]], placed[["dim1", "dim2"]])
    with pytest.raises(ValueError, match="'b' is in both"):
        service.fit(parts, class_column="kind", variables=["a", "b"], exclude_columns=["b"])
