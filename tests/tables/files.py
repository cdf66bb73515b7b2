"""Writers of the formats that laboratories keep tables in. Each takes rows of typed cells under a header."""

import bz2
import gzip
import io
import lzma
import tempfile
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pandas as pd
import polars as pl
import pyreadstat
import rdata
import xlwt

from tests.tables.forms import IRIS, text, workbook, written

# Iris as every format can hold it: Stata allows no point in a name.
ROWS = [[name.replace(".", "_") for name in IRIS[0]], *([*map(float, row[:4]), row[4]] for row in IRIS[1:])]


def frame(rows):
    with pd.option_context("mode.string_storage", "python"):  # rdata cannot write strings that Arrow holds
        return pd.DataFrame(rows[1:], columns=rows[0], index=pd.RangeIndex(1, len(rows)))


def polars_frame(rows):
    return pl.DataFrame(rows[1:], rows[0], orient="row")


def saved(write):
    """The bytes that a writer which needs a path puts there."""
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "table"))
        return path.read_bytes()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
    return written(book.save)


def ods(rows, repeated=1):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return (
            "<table:table-cell/>"
            if value is None
            else f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        )

    lines = (
        f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(map(cell, row))}</table:table-row>'
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Data">'
        f"{''.join(lines)}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def sav(rows, **options):
    return saved(lambda path: pyreadstat.write_sav(frame(rows), path, **options))


def dta(rows, **options):
    return saved(lambda path: pyreadstat.write_dta(frame(rows), path, **options))


def rds(rows, **options):
    return saved(lambda path: rdata.write_rds(path, frame(rows), **options))


def rda(rows):
    return saved(lambda path: rdata.write_rda(path, {"table": frame(rows), "note": "none"}, compression="xz"))


def arff(rows):
    def spelled(cell):
        return "'" + cell.replace("'", "\\'") + "'" if isinstance(cell, str) else "?" if cell is None else str(cell)

    kinds = ("string" if isinstance(cell, str) else "numeric" for cell in rows[1])
    header = [f"@attribute {spelled(name)} {kind}" for name, kind in zip(rows[0], kinds, strict=True)]
    return "\n".join(
        ["% about", "@RELATION r", *header, "@DATA", *(", ".join(map(spelled, row)) for row in rows[1:])]
    ).encode()


WRITERS = {
    "xlsx": lambda rows: workbook(Data=rows),
    "Parquet": lambda rows: written(polars_frame(rows).write_parquet),
    "Arrow": lambda rows: written(polars_frame(rows).write_ipc),
    "Arrow stream": lambda rows: written(polars_frame(rows).write_ipc_stream),
    "xls": xls,
    "ods": ods,
    "sav": sav,
    "zsav": lambda rows: sav(rows, compress=True),
    "dta": dta,
    "old dta": lambda rows: dta(rows, version=10),
    "rds": rds,
    "rds as text": lambda rows: rds(rows, file_format="ascii", compression=None),
    "rda": rda,
    "arff": arff,
    "zip": lambda rows: zipped({"d/": "", "d/t.csv": text(rows), "d/README.txt": "1,2", "__MACOSX/d/._t.csv": "x"}),
    "zipped xlsx": lambda rows: zipped({"t.xlsx": workbook(Data=rows)}),
    "zipped gzip": lambda rows: zipped({"t.csv.gz": gzip.compress(text(rows).encode(), mtime=0)}),
    "bzip2": lambda rows: bz2.compress(text(rows).encode()),
    "xz": lambda rows: lzma.compress(text(rows).encode()),
}
