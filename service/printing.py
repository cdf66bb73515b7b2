"""How far the figures of a printed covariance matrix may be from the true ones."""

import numpy as np

from service.arrays import Floats

MOST_DIGITS = 12
COARSEST_PLACE = 0.01  # figures with fewer decimals are as likely exact, as in an example, as rounded
COARSE_ROUNDING = 0.02  # so they may be off by no more than this, as correlations


def last_places(covariances: Floats) -> Floats:
    """The unit of each figure's last digit, (p, p), if all have so many decimals, or so many significant digits."""
    sizes = np.abs(covariances).clip(0, 1e150)
    leading = 10.0 ** np.floor(np.log10(sizes.clip(1e-150)))
    decimal, significant = _step(sizes), _step(sizes / leading) * leading
    if significant.max() > 500 * decimal:  # with so many decimals, the largest figure would hardly end in three zeros
        decimal = 0.0
    roots = np.sqrt(sizes.diagonal())
    most = np.maximum(decimal * (decimal <= COARSEST_PLACE), COARSE_ROUNDING * np.outer(roots, roots))
    places: Floats = np.minimum(np.maximum(decimal, significant), most)
    return places


def _step(figures: Floats) -> float:
    """The largest of 1, 0.1, … of which all are multiples; 0 if they have all their digits."""
    for digits in range(MOST_DIGITS):
        multiples = figures * 10.0**digits
        if (np.abs(multiples - multiples.round()) <= 1e-15 * multiples).all():
            return 10.0**-digits
    return 0.0
