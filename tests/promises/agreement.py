"""When an answer agrees with the first release's. A later build may add fields and warnings, and reword messages."""

import math

TICKS = ("view.axes.ticks", "interpolate.axes.ticks")

# Results that have been corrected since, and so may differ: the path of a field, and the reason.
# A path is the route and then the names, without positions, as in "measures.tests.box_m". It covers what is under it.
CORRECTED = {
    **dict.fromkeys(TICKS, "they ran on to values that the variable cannot have, such as a negative area"),
    "measures.tests.permutation.pseudo_f": "under mahalanobis, it was not the statistic that was permuted",
    "measures.tests.permutation.p": "a shrunk fit now has one",
    "measures.tests.permutation.permutations": "a shrunk fit now makes some",
    "measures.tests.box_m.p": "χ² rejected far too often in small classes",
    "measures.classification.leave_one_out": "it held shrinkage and scaling fixed, which leaks",
    "measures.importance.accuracy": "the same",
    "measures.importance.accuracy_without": "the same",
    "measures.stability.suggested_shrink_constants": "they could raise the coefficients' spread",
}
FILLED_IN = ("measures.tests.permutation",)  # null before, for lack of the analysis

P_VALUES = ("p", "p_adjusted")
PROSE = ("message", "reasons")
RELATIVE, ABSOLUTE = 1e-7, 1e-9


def differences(old, new, path):
    if path in CORRECTED or (old is None and path in FILLED_IN):
        return
    name = path.rpartition(".")[2]
    if name == "warnings":
        lost = {warning["code"] for warning in old} - {warning["code"] for warning in new}
        yield from (f"{path}: {code} is gone" for code in sorted(lost) if f"{path}.{code}" not in CORRECTED)
    elif isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from differences(value, new[key], f"{path}.{key}") if key in new else [f"{path}.{key} is gone"]
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{path}: {len(old)} items, now {len(new)}"
        elif old != new:
            if path == "view.bags.polygon" and len(old) > 2:
                new = _from_nearest(new, old[0])
            found = (line for pair in zip(old, new, strict=True) for line in differences(*pair, path))
            yield from {line.partition(":")[0]: line for line in found}.values()  # one for each field
    elif not _same(old, new, name):
        yield f"{path}: {old!r:.80}, now {new!r:.80}"


def _from_nearest(ring, corner):
    """In the first release, rounding could decide which corner of an interpolated bag came first."""
    start = min(range(len(ring)), key=lambda at: math.dist(ring[at], corner))
    return ring[start:] + ring[:start]


def _same(old, new, name):
    if type(old) is not type(new):
        return False
    if isinstance(old, float):  # a p-value is read by its exponent, however small
        return math.isclose(old, new, rel_tol=RELATIVE, abs_tol=0 if name in P_VALUES else ABSOLUTE)
    return old == new or name in PROSE
