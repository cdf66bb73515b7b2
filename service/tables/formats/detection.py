"""The table of file formats: how each is recognised, and what reads it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from schemas.tables import ReadOptions
from service.errors import InputError
from service.limits import Limits
from service.tables.formats.archives import is_workbook, unpacked
from service.tables.formats.arff import ARFF_START, read_arff
from service.tables.formats.columnar import read_arrow, read_parquet
from service.tables.formats.compression import inflate
from service.tables.formats.delimited import read_delimited
from service.tables.formats.encoding import wide_encoding
from service.tables.formats.isolation import Reader, read_isolated
from service.tables.formats.json_tables import read_json
from service.tables.formats.json_text import looks_like_json, parse_json
from service.tables.formats.phylip import PHYLIP_START, read_phylip
from service.tables.formats.r_data import read_r
from service.tables.formats.statistical import read_sas, read_spss, read_stata
from service.tables.formats.unsupported import refuse_by_name
from service.tables.formats.workbook import read_workbook
from service.tables.layout.table import Table

JUDGED_BYTES = 1 << 16  # ARFF can start with pages of comments


@dataclass(frozen=True)
class Format:
    """start: matches the first bytes. isolated: the decoder trusts the file, so it runs in a child process."""

    start: re.Pattern[bytes]
    read: Reader
    isolated: bool = True


def read_file(body: bytes, options: ReadOptions, limits: Limits, expected: Sequence[str] = ()) -> Table:
    """The table in a file. `expected` are a stored model's variables, which help to recognise the header."""
    body = inflate(inflate(body, limits), limits)  # a client may compress a .gz file again on its way
    name = _format_of(body, options)
    if FORMATS[name].isolated:
        return read_isolated(name, FORMATS[name].read, body, options, limits, expected)
    return FORMATS[name].read(body, options, limits, expected)


def _read_archive(body: bytes, options: ReadOptions, limits: Limits, expected: Sequence[str]) -> Table:
    """A workbook, which is a zip archive too, or the one table inside. This is already in the child process."""
    if not is_workbook(body):
        body = inflate(unpacked(body, limits), limits)
    if is_workbook(body):
        return read_workbook(body, options, limits, expected)
    if options.format is None and looks_like_json(body):
        return read_json(parse_json(body, limits), options, limits)
    if (name := _format_of(body, options)) == _ARCHIVE:
        raise InputError("unreadable_file", "The archive holds another archive. Unpack it, and send the table.")
    return FORMATS[name].read(body, options, limits, expected)


def _format_of(body: bytes, options: ReadOptions) -> str:
    if FORMATS[_ARCHIVE].start.match(body):
        return _ARCHIVE
    if options.format:
        return options.format
    refuse_by_name(body)
    if body[:4] == body[-4:] == b"PAR1":
        return "parquet"
    start = body[:JUDGED_BYTES]
    text = start.decode(encoding, "ignore").encode() if (encoding := wide_encoding(start)) else start
    return next(name for name, each in FORMATS.items() if each.start.match(start) or each.start.match(text))


_ARCHIVE = "a workbook or an archive"
FORMATS = {
    _ARCHIVE: Format(re.compile(rb"PK\x03\x04|BZh[1-9]1AY|\xfd7zXZ"), _read_archive),
    "xlsx": Format(re.compile(rb"PK\x03\x04"), read_workbook),
    "xls without a password": Format(re.compile(rb"\xd0\xcf\x11\xe0"), read_workbook),
    "parquet": Format(re.compile(rb"PAR1\x15"), read_parquet),
    "arrow": Format(re.compile(rb"ARROW1\0|\xff{4}"), read_arrow),
    "SPSS data": Format(re.compile(rb"\$FL[23]"), read_spss),
    "Stata data": Format(re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01"), read_stata),
    "SAS data": Format(re.compile(rb"\0{12}\xc2\xea\x81\x60"), read_sas),
    "R data": Format(re.compile(rb"RD[XAB][23]\r?\n|X\n\0\0|B\n[\2\3]\0|A\r?\n[23]\r?\n(\d{6}\r?\n){2}"), read_r),
    "ARFF": Format(ARFF_START, read_arff),
    "PHYLIP": Format(PHYLIP_START, read_phylip),
    "delimited": Format(re.compile(b""), read_delimited, isolated=False),
}
