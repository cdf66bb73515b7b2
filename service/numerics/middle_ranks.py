"""The middle of a sorted row, found without sorting its tails."""

import numpy as np

from service.arrays import Floats, blocks


def sorted_middles(rows: Floats, tail: int) -> Floats | None:
    """Each row in order, without its `tail` lowest and highest values, for rows of about unit spread.

    Only the values in a band about 0 are sorted: one that would do for normal values, and then one twice as wide.
    None if that misses the middle of some row.
    """
    share, count = 1 - 2 * tail / rows.shape[1], rows.shape[1]
    reach, middles = 1.3 * share + 3 / np.sqrt(count), []
    for block in blocks(*rows.shape):
        if (found := _in_band(rows[block], tail, reach) or _in_band(rows[block], tail, 2 * reach)) is None:
            return None
        middles += found
    return np.array(middles)


def _in_band(rows: Floats, tail: int, reach: float) -> list[Floats] | None:
    end = rows.shape[1] - tail
    low, inside = rows < -reach, rows <= reach
    inside ^= low
    below, sizes = np.array([[np.count_nonzero(row) for row in flags] for flags in (low, inside)])
    if below.max() > tail or (below + sizes).min() < end:
        return None
    bands = np.full((len(rows), sizes.max()), np.inf)
    bands[np.arange(sizes.max()) < sizes[:, None]] = rows.compress(inside.ravel())
    bands.sort(axis=1)
    return [band[tail - skipped : end - skipped] for band, skipped in zip(bands, below.tolist(), strict=True)]
