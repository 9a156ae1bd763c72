"""The rows of a matrix of counts that are exact sums of other rows."""

import numpy as np

_MAX_ENUMERATED = 20
_MAX_SOLVED = 400
_MAX_CANDIDATES = 40
_MAX_COLUMNS = 120


def grain(amounts: np.ndarray) -> float:
    """The step between possible values. Round numbers match each other by chance far more often."""
    sample = amounts.ravel()[:10_000]
    sample = sample[abs(sample) < 2**53]
    return 1.0 if (sample % 1).any() else float(np.gcd.reduce(sample.astype(np.int64), initial=0) or 1)


def evidence(counts: np.ndarray, unit: float) -> float:
    """Minus the log of the chance that an unrelated sum matches these counts. Repeated values count once."""
    return 0.75 * float(np.log1p(np.unique(counts) / unit).sum())


def sums_of_others(matrix: np.ndarray) -> np.ndarray:
    """Which rows equal the sum of two or more others wherever they are not zero, beyond what chance allows."""
    size, unit = len(matrix), grain(matrix)
    found = _sums_of_next(matrix) | _sums_of_next(matrix[::-1])[::-1]
    # Small counts, and all but large ones in a single period, add up by chance.
    is_telling = ((matrix > 0).sum(axis=1) > 1) | (matrix.sum(axis=1) > 300 * size * unit)
    found &= is_telling & (np.log1p(matrix).sum(axis=1) > np.log(10 * size**2))
    for row in np.argsort(-matrix.sum(axis=1), kind="stable")[:_MAX_CANDIDATES]:
        columns = np.flatnonzero(matrix[row])
        if found[row] or len(columns) < 2:
            continue
        # A few columns rule out most rows at little cost.
        smaller = (matrix[:, columns[:16]] <= matrix[row, columns[:16]]).all(axis=1)
        target, block = matrix[row, columns], matrix[smaller][:, columns]
        fits = (block <= target).all(axis=1) & (block < target).any(axis=1) & block.any(axis=1)
        if fits.sum() < 2 or (block[fits].sum(axis=0) < target * (1 - 1e-9)).any():
            continue
        if (chosen := _subset(block[fits], target)) is not None:
            ways = min(fits.sum() * np.log(2), chosen.sum() * np.log(fits.sum()))
            found[row] = evidence(target, unit) > ways + np.log(30 * size)
    return found


def _sums_of_next(matrix: np.ndarray) -> np.ndarray:
    """The rows that equal the sum of the next two or more rows that are not all zero."""
    running = matrix.cumsum(axis=0)
    weights = running.sum(axis=1)
    ends = np.searchsorted(weights, (weights + matrix.sum(axis=1)) * (1 - 1e-12)).clip(max=len(matrix) - 1)
    filled = matrix.any(axis=1).cumsum()
    return np.isclose(running[ends] - running, matrix, rtol=1e-9).all(axis=1) & (filled[ends] - filled > 1)


def _subset(parts: np.ndarray, target: np.ndarray) -> np.ndarray | None:
    """Rows that add up to the target, if they can be found quickly."""
    if len(parts) > _MAX_SOLVED:
        return None
    search = _by_halves if len(parts) <= _MAX_ENUMERATED else _by_least_squares
    columns = np.argsort(-target, kind="stable")[:_MAX_COLUMNS]
    chosen = search(parts[:, columns] / target[columns])
    return chosen if np.allclose(parts[chosen].sum(axis=0), target, rtol=1e-9, atol=0) else None


def _by_halves(shares: np.ndarray) -> np.ndarray:
    """Meet in the middle: list the sums of each half's subsets, and look for a pair that makes one."""
    weights = np.sqrt(np.arange(shares.shape[1]) + np.pi)  # irrational, so that one number stands for a row
    keys = shares @ weights / weights.sum()
    halves = np.array_split(keys, 2)
    first, second = ((np.arange(2 ** len(half))[:, None] >> np.arange(len(half))) & 1 for half in halves)
    wanted, sums = 1 - first @ halves[0], second @ halves[1]
    order = sums.argsort()
    nearest = order[np.searchsorted(sums[order], wanted - 1e-12).clip(max=len(order) - 1)]
    best = abs(sums[nearest] - wanted).argmin()
    return np.append(first[best], second[nearest[best]]).astype(bool)


def _by_least_squares(shares: np.ndarray) -> np.ndarray:
    """Non-negative least squares, whose solution is the subset when there are periods enough."""
    from scipy.optimize import nnls  # slow to import, and few files get this far

    try:
        return nnls(shares.T, np.ones(shares.shape[1]))[0] > 0.5
    except RuntimeError:  # too many iterations
        return np.zeros(len(shares), bool)
