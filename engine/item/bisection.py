"""Find where a decision flips, by trying many values at once."""

from collections.abc import Callable

import numpy as np

from engine.arrays import Bools, Floats

_TRIALS = 65
_ROUNDS = 10  # 64^10 divides any span to below a float's precision


def first_where(
    holds: Callable[[Floats], Bools], start: float, end: float, *, whole: bool = False
) -> float | None:
    """The first value from `start` towards `end` at which a condition holds, if any.

    >>> first_where(lambda x: x * x < 50, 1000, 0, whole=True)
    7.0
    """
    for _ in range(_ROUNDS):
        trials = np.linspace(start, end, _TRIALS)
        if whole:
            trials = np.rint(trials)
        passed = holds(trials)
        if not passed.any():
            return None
        first = int(passed.argmax())
        start, end = float(trials[max(first - 1, 0)]), float(trials[first])
        if abs(end - start) <= (1 if whole else 0):
            break
    return end


def first_among(holds: Callable[[Floats], Bools], trials: Floats) -> float | None:
    """`first_where`, after a close look for the first change: packs can make a decision flicker."""
    passed = np.flatnonzero(holds(trials))
    if not passed.size:
        return None
    found = first_where(holds, trials[max(passed[0] - 1, 0)], trials[passed[0]])
    return float(trials[passed[0]] if found is None else found)
