"""The manual's SQL, run on DuckDB as it is written."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from tests.test_manual import code_blocks

pytestmark = pytest.mark.filterwarnings("ignore::biplot_client.BiplotWarning")


@pytest.mark.parametrize(("offset", "tolerance"), [(0, 1e-9), (1e8, 1e-4)])
def test_the_query_gives_the_fit_of_the_whole_table(service, service_url, monkeypatch, offset, tolerance):
    random = np.random.default_rng(0)
    codes = random.integers(0, 3, 5000)
    values = random.normal(size=(5000, 3)) @ random.normal(size=(3, 3)) + random.normal(size=(3, 3))[codes] + offset
    frame = pd.DataFrame(values, columns=list("abc")).assign(kind=np.array(list("xyz"))[codes])
    frame.loc[:99, "a"], frame.loc[50:149, "b"] = np.nan, np.nan
    frame.loc[[200, 201], "kind"] = [None, "zz, of one row"]
    duckdb.register("frame", frame)
    duckdb.sql("CREATE OR REPLACE TABLE measurements AS SELECT a, coalesce(b, 'NaN') AS b, c, kind FROM frame")
    monkeypatch.setenv("BIPLOT_URL", service_url)
    (query,) = code_blocks("docs/large-tables.md", "sql")
    script = {"query": query}
    exec(code_blocks("docs/large-tables.md", "python")[1], script)

    reduced, whole = script["model"], service.fit(frame)
    pd.testing.assert_frame_equal(reduced.means, whole.means, rtol=0, atol=tolerance)
    assert len(reduced.samples) > 1800
    placed = whole.interpolate(script["sample"]).dropna()
    np.testing.assert_allclose(reduced.samples[["dim1", "dim2"]], placed[["dim1", "dim2"]], atol=tolerance)


def test_the_query_does_not_overflow_small_integers():
    rows = "SELECT 100::TINYINT AS a, range::TINYINT AS b, b AS c, 'x' AS kind FROM range(101)"
    duckdb.sql(f"CREATE OR REPLACE TABLE measurements AS {rows}")
    (query,) = code_blocks("docs/large-tables.md", "sql")
    assert duckdb.sql(query).fetchall()[0][:3] == ("x", 101, [100, 50, 50])
