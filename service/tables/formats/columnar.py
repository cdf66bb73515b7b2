"""Reads Parquet and Arrow. It runs in the child process of `isolation`."""

from collections.abc import Sequence

import polars as pl

from schemas.tables import ReadOptions
from service.limits import Limits, check_size, most_rows
from service.tables.formats.typed import Typed, typed_table
from service.tables.layout.table import Table


def read_parquet(body: bytes, options: ReadOptions, limits: Limits, _: Sequence[str]) -> Table:
    return _as_table(_collected(pl.scan_parquet(body), limits), options, limits)


def read_arrow(body: bytes, options: ReadOptions, limits: Limits, _: Sequence[str]) -> Table:
    if body.startswith(b"ARROW1"):
        return _as_table(_collected(pl.scan_ipc(body), limits), options, limits)
    width = pl.read_ipc_stream(body, n_rows=0).width  # a stream does not state its length
    check_size(0, width, limits)
    return _as_table(pl.read_ipc_stream(body, n_rows=most_rows(width, limits) + 1), options, limits)


def _as_table(frame: pl.DataFrame, options: ReadOptions, limits: Limits) -> Table:
    return typed_table([Typed(cells.name, cells) for cells in frame], options, limits)


def _collected(scan: pl.LazyFrame, limits: Limits) -> pl.DataFrame:
    check_size(scan.select(pl.len()).collect().item(), len(scan.collect_schema()), limits)
    return scan.collect()
