"""Turns the labels of a column, or of several, into ordered classes."""

import re
from collections.abc import Collection
from unicodedata import normalize

import numpy as np

from service.arrays import Flags, Ints
from service.dataset import NO_CLASS
from service.errors import InputError, Notice, listed, quoted, suggestion
from service.limits import Limits, raise_limit
from service.tables.cells.column import NO_WORD, Column, Words
from service.tables.cells.notation import UNSETTLED
from service.tables.cells.text import label_text

_LOOK_ALIKE = re.compile(r"\s+|\.$")


def crossed(columns: list[Column], limits: Limits) -> Column:
    """The combinations that occur, named `a:b`, in the order of the first column's labels and then the next's."""
    whole = np.flatnonzero(np.all([column.labels[1] != NO_WORD for column in columns], axis=0))
    combined = np.zeros(len(whole), dtype=np.int64)
    for column in columns:
        _check_count(column, column.distinct, limits)
        labels, codes = column.labels
        rank = {label: place for place, label in enumerate(default_order(labels))}
        ranks = np.array([rank[label] for label in labels], dtype=np.int64)[codes[whole]]
        _, first, combined = np.unique(combined * len(labels) + ranks, return_index=True, return_inverse=True)
    name, rows = ":".join(column.name for column in columns), len(columns[0].numbers)
    names = [":".join(column.text(row) for column in columns) for row in whole[first[: limits.max_classes + 1]]]
    if len(set(names)) < len(names):
        raise InputError(
            "option_conflict", f"Two combinations of {quoted(name)} spell alike. Take the colons out of the labels."
        )
    cells = np.full(rows, NO_WORD, dtype=np.int32)
    cells[whole] = combined
    result = Column(name, np.full(rows, np.nan), Words(names, cells))
    _check_count(result, len(first), limits)
    return result


def ordered_classes(
    column: Column, kept: slice | Ints, barred: Flags, order: list[str] | None, limits: Limits, *, fewest: int
) -> tuple[list[str], Ints, list[Notice]]:
    """The classes that the kept rows have, and each kept row's position among them. A barred row has none."""
    if column.words is None and column.distinct > limits.max_classes:  # before a text is made for each number
        _check_count(column, len(np.unique(column.numbers[kept])) - 1, limits)
    labels, codes = column.labels
    codes = np.where(barred, NO_CLASS, codes)
    offered = np.flatnonzero(np.bincount(codes + 1)[1:]).tolist()
    codes = codes[kept]
    sizes = np.bincount(codes + 1, minlength=len(labels) + 1)[1:]
    used = {labels[code]: code for code in np.flatnonzero(sizes).tolist()}
    _check_count(column, len(used), limits)
    classes = _stated_order(order, used, labels) if order else default_order(used)
    positions = np.full(len(labels) + 1, NO_CLASS, dtype=np.int64)  # the last one serves the missing labels
    positions[[used[name] for name in classes]] = np.arange(len(classes))
    notices = _look_alikes(classes)
    if lost := [labels[code] for code in offered if labels[code] not in used]:
        message = f"Every row of {listed(sorted(lost))} lacks a value and is left out."
        if len(classes) < fewest:
            raise InputError(
                "too_few_classes",
                f"{message} That leaves {listed(classes) or 'no class'}, and the method needs two classes or more. "
                "Use `variables` that those rows have, or set `missing` to impute.",
            )
        notices.append(Notice("classes_dropped", message))
    return classes, positions[codes], notices


def _check_count(column: Column, count: int, limits: Limits) -> None:
    if count > limits.max_classes:
        raise InputError(
            "too_many_classes",
            f"{quoted(column.name)} has more than {limits.max_classes:,} different labels. "
            f"Choose another `class_column`, merge classes, {raise_limit('max_classes')}",
        )


def default_order(labels: Collection[str]) -> list[str]:
    values = {label: value for label in labels if (value := UNSETTLED.number(label)) is not None}
    return sorted(labels, key=lambda label: (values[label], label)) if len(values) == len(labels) else sorted(labels)


def _stated_order(order: list[str], used: Collection[str], labels: list[str]) -> list[str]:
    """Names without rows are passed over, as the unused levels of an R factor must be."""
    stated = dict.fromkeys(map(label_text, order))
    if lacking := [label for label in used if label not in stated]:
        unknown = set(stated).difference(labels)
        raise InputError(
            "invalid_option",
            f"`class_order` lacks {listed(lacking)}. List every class."
            + (f" It has {quoted(min(unknown))}.{suggestion(min(unknown), lacking)}" if unknown else ""),
        )
    return [label for label in stated if label in used]


def _look_alikes(classes: list[str]) -> list[Notice]:
    groups: dict[str, list[str]] = {}
    for label in classes:
        groups.setdefault(_LOOK_ALIKE.sub("", normalize("NFKC", label).casefold()), []).append(label)
    if not (alike := [label for group in groups.values() if len(group) > 1 for label in group]):
        return []
    message = f"The labels {listed(alike)} differ only in case, spacing or a full stop, and are separate classes."
    return [Notice("similar_labels", f"{message} Spell them alike if they are meant to be one.")]
