"""The lengths of rows, from which both the delimiter and the header are told."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    """The length of the rows that hold most of the cells, which titles and notes do not."""
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (min(counts[width], 2), counts[width] * width))


def used_width(row: Sequence[str]) -> int:
    """The length of a row without the empty cells at its end."""
    return next((len(row) - back for back, cell in enumerate(reversed(row)) if cell), 0)


def step_by_one(lengths: Sequence[int]) -> bool:
    """Whether the rows grow or shrink as those of a triangle do."""
    return {after - before for before, after in pairwise(lengths)} in ({1}, {-1})
