"""The fast way through delimited text: polars parses a stretch of tidy lines, and anything else is declined."""

import polars as pl

from service.tables.cells.grid import Grid, put_columns
from service.tables.formats.lines import WHITESPACE, Text, count_byte, has_lone_return, quotes_are_regular

_IRREGULAR_BLANKS = (b"  ", b"\t", b" \n", b"\n ", b" \r")
# polars inflates, with no bound, whatever starts like gzip, zlib or zstd.
_COMPRESSED = (b"\x1f\x8b", b"x\x01", b"x^", b"x\x9c", b"x\xda", b"(\xb5")


class ChunkReader:
    """Adds chunks to a grid, provided that each line is one whole row and each number is plainly written."""

    def __init__(self, text: Text, grid: Grid, delimiter: str, numeric: list[bool], gaps: bool) -> None:
        """numeric: the columns to parse as numbers. gaps: whether to expect words such as NA among them."""
        self._text = text
        self._grid = grid
        self._delimiter = delimiter
        self._gaps = gaps
        self._schema = {f"c{at}": pl.Float64 if flag else pl.String for at, flag in enumerate(numeric)}
        self._text_columns = [name for name, flag in zip(self._schema, numeric, strict=True) if not flag]

    def add_all(self, start: int) -> bool:
        """Add every line from `start` on without copying any, or return false having added nothing."""
        body, feeds = self._text.body, self._text.feeds
        if self._delimiter == WHITESPACE or body.startswith(_COMPRESSED) or has_lone_return(body):
            return False
        above = body[:start]
        return not body.endswith((b"\n\n", b"\n\r\n")) and self._add(body, above, feeds - above.count(b"\n"))

    def add(self, start: int, stop: int) -> bool:
        """Add the lines between two offsets, or return false having added nothing."""
        above = b"-\n"  # so that the chunk never starts like a compressed file
        chunk = above + memoryview(self._text.body)[start:stop]
        if not chunk.isascii():
            chunk = self._text.decode(chunk).encode()
        if has_lone_return(chunk):
            chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if self._delimiter == WHITESPACE:
            if b'"' not in chunk:
                chunk = b"\n".join(b" ".join(line.split()) for line in chunk.splitlines())
            elif any(blanks in chunk for blanks in _IRREGULAR_BLANKS):
                return False
        return self._add(chunk, above, count_byte(chunk, b"\n") - 1)

    def _add(self, chunk: bytes, above: bytes, feeds: int) -> bool:
        """`chunk` starts with the lines `above`, which are not data; `feeds` counts the line feeds after them."""
        lines = feeds + (not chunk.endswith(b"\n"))
        # polars would pad short lines at any cost in memory.
        if not self._grid.has_room(lines) or lines * self._grid.width > len(chunk):
            return False
        # polars reads a stray quote unlike other programs, and can panic on one.
        if not quotes_are_regular(chunk, len(above), self._delimiter):
            return False
        frame = self._parse(chunk, above)
        if frame is None and not self._gaps:
            self._gaps = True
            frame = self._parse(chunk, above)
        if frame is None or frame.height != lines or not self._is_faithful(frame, chunk, above):
            return False
        put_columns(self._grid, frame.height, frame)
        return True

    def _parse(self, chunk: bytes, above: bytes) -> pl.DataFrame | None:
        try:
            return pl.read_csv(
                chunk,
                has_header=False,
                skip_lines=above.count(b"\n"),
                schema=self._schema,
                separator=self._delimiter,
                decimal_comma=self._grid.notation.decimal == ",",
                null_values=sorted(self._grid.missing) if self._gaps else None,
            )
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            return None

    def _is_faithful(self, frame: pl.DataFrame, chunk: bytes, above: bytes) -> bool:
        """polars pads short and blank lines in silence, and takes 1.234 for a fraction under a decimal comma."""

        def outside_text(character: str) -> int:
            inside = (frame[name].str.count_matches(character, literal=True).sum() for name in self._text_columns)
            return count_byte(chunk, character.encode()) - above.count(character.encode()) - sum(map(int, inside))

        if self._grid.notation.decimal == "," and outside_text("."):
            return False
        last = frame.to_series(frame.width - 1)
        # A blank cell sorts before any that has a value, and a padded one only costs the closer look.
        if not last.has_nulls() and (last.dtype.is_float() or str(last.min()) >= "!"):
            return True
        if outside_text(self._delimiter) != frame.height * (frame.width - 1):
            return False
        blank = pl.all_horizontal(pl.col(pl.Float64).is_null(), pl.col(pl.String).fill_null("").str.strip_chars() == "")
        return not frame.select(blank.any()).item()
