"""Tells a header of numbers, such as wavelengths or years, from a first row of data."""

import numpy as np

from service.arrays import Flags, Floats

FEWEST_TO_JUDGE = 3
FEWEST_IN_A_SCALE = 4


def numbers_are_names(first: Floats, below: Floats, *, beside_names: bool) -> bool:
    """Whether the numbers of the first row, (p,), are unlike the rows below, (n, p). NaN marks other cells.

    beside_names: the row's other cells look like names, as `class` does above a column of a few labels.
    """
    first, below = _comparable(first, below)
    if not len(first):
        return False
    if len(below) >= FEWEST_TO_JUDGE:
        outlying = _outlying(first, below)
    else:
        outlying = len(first) > 1 and bool((np.diff(first) > 0).all()) and _dwarfs(first, below)
        if outlying and not (first % 1).any():
            return True
    years = _year_like(first).all() and (np.diff(first) > 0).all() and _year_like(below).mean() < 0.2
    if (beside_names and outlying) or (len(first) >= FEWEST_TO_JUDGE - beside_names and years):
        return True
    # A few small integers count up by chance, but not above columns of fractions.
    above_fractions = not (first % 1).any() and np.mean(below % 1 > 0) > 0.5
    if len(first) < FEWEST_TO_JUDGE:
        return bool(beside_names and above_fractions and first.tolist() in ([0, 1], [1, 2]))
    steps = np.diff(np.vstack([first, below]), axis=1)
    ordered = (steps * np.sign(steps[0, 0]) > 0).all(axis=1)
    even = ordered & (np.ptp(steps, axis=1) <= 0.02 * np.abs(steps[:, 0]))
    if beside_names:
        return _only_first(even) or (_only_first(ordered) and len(below) * len(first) >= 20)
    unlike = (len(first) >= 8 or above_fractions) and len(below) >= FEWEST_TO_JUDGE
    return bool((ordered[0] and outlying) or (_only_first(even) and unlike))


def is_second_header(row: Floats, below: Floats) -> bool:
    """Whether the numbers under a header, (p,), are a scale, as wavelengths are under wavenumbers, and not a sample."""
    row, below = _comparable(row, below)
    if len(row) < FEWEST_IN_A_SCALE:
        return False
    steps = np.diff(np.vstack([row, below]), axis=1) * np.sign(row[-1] - row[0])
    ordered = (steps >= 0).all(axis=1) & ((steps > 0).mean(axis=1) > 0.8)
    if not ordered[0] or ordered[1:].mean() > 0.5:
        return False
    even = np.ptp(steps[0]) <= 0.02 * steps[0, 0] and len(row) >= 2 * FEWEST_IN_A_SCALE
    return bool(even or _dwarfs(row, below) or (len(below) >= FEWEST_TO_JUDGE and _outlying(row, below)))


def _comparable(row: Floats, below: Floats) -> tuple[Floats, Floats]:
    """The columns that have numbers in both, clipped so that no difference overflows."""
    known = np.isfinite(row) & np.isfinite(below).any(axis=0)
    return np.clip(row[known], -1e100, 1e100), np.clip(below[:, known], -1e100, 1e100)


def _dwarfs(first: Floats, below: Floats) -> bool:
    """What even one row can show: that every cell is many times any other."""
    return bool(np.abs(first).min() > 20 * np.fmax.reduce(np.abs(below), axis=None))


def _year_like(numbers: Floats) -> Flags:
    likely: Flags = (numbers >= 1800) & (numbers <= 2100) & (np.floor(numbers) == numbers)
    return likely


def _only_first(flags: Flags) -> bool:
    return bool(flags[0] and not flags[1:].any())


def _outlying(first: Floats, below: Floats) -> bool:
    """Whether most cells lie far from their column. The fewer the rows, the less their range says."""
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    margin = (high - low) * (2 + 30 / len(below))
    return bool(np.mean((high > low) & ((first < low - margin) | (first > high + margin))) > 0.6)
