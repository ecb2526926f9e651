"""What the methods that work from three sight lines share."""

from collections.abc import Callable

import numpy as np

from ordet.fitting.measurements import line_of_sight
from ordet.methods.base import Given
from ordet.model.errors import OrDetError, rows_named
from ordet.model.track import Track
from ordet.twobody.kepler import carry
from ordet.twobody.vectors import Array, norm

NEAREST_KM = 10.0  # beyond the Earth's Hill sphere, at 1.5 million km, nothing orbits it
FARTHEST_KM = 3e6
FASTEST_KM_S = 75.0  # nothing bound to the Sun meets the Earth faster than 73 km/s

Miss = Callable[[Array, Array], Array]

_ROUNDS = 40
_CLOSING_IN = 1e-3  # a miss, in radians
_NUDGE = 1e-7
_LONGEST_STEP = 0.7  # in the logarithm of a range


def require_depth(track: Track) -> None:
    """Refuse sight lines that lie in one plane with their sites and the centre."""
    values = np.linalg.svd(
        np.vstack([track.sight, track.site_km / np.maximum(norm(track.site_km), 1)[:, None]])
    )[1]
    if values[2] < 1e-9:
        raise OrDetError(
            "singular-geometry",
            f"The sight lines of {rows_named(track.numbers)} lie in one plane with the site and the Earth's centre, "
            "so three angles would have to fix four elements. Add a row, a range, or a site off that plane.",
        )


def _only_root(a: Array, b: Array, c: Array) -> Array:
    """For a, b and c all negative. In s = 1/r the polynomial falls and is concave, so Newton's method cannot miss."""
    s = 1 / np.maximum(np.sqrt(-a), np.maximum((-b) ** 0.2, (-c) ** 0.125))
    for _ in range(7):  # the start is within a factor of 1.8, and each step doubles the digits
        square, cube = s * s, s * s * s
        s = s - s * (1 / square + a + cube * (b + c * cube)) / (
            2 * a + cube * (5 * b + 8 * c * cube)
        )
    return 1 / s


@np.errstate(all="ignore")
def octic_roots(a: Array, b: Array, c: Array) -> Array:
    """Roots (..., 8) of r⁸ + a·r⁶ + b·r³ + c, where a and c are negative: all that are on or near the positive axis.

    With b negative too, Descartes's rule allows only one, and the other seven are NaN. Otherwise they are the
    eigenvalues of the companion matrix, which take far longer.
    """
    a, b, c = np.broadcast_arrays(a, b, c)
    roots = np.full((*a.shape, 8), np.nan, dtype=complex)
    single = (a < 0) & (b < 0)
    if single.any():
        roots[single, 0] = _only_root(a[single], b[single], c[single])
    if not single.all():
        a = a[~single]
        b = b[~single]
        c = c[~single]
        size = np.maximum(np.sqrt(np.abs(a)), 1.0)
        companion = np.tile(np.eye(8, k=-1), (len(a), 1, 1))
        companion[:, 0, 1] = -a / size**2
        companion[:, 0, 4] = -b / size**5
        companion[:, 0, 7] = -c / size**8
        roots[~single] = (
            np.linalg.eigvals(np.nan_to_num(companion, nan=0.0, posinf=0.0, neginf=0.0))
            * size[:, None]
        )
    return roots


def ranges_of(track: Track, states: Array, t_s: Array) -> Array:
    """The ranges (k, rows) at which orbits, each given at its own time, are seen."""
    return norm(line_of_sight(track, carry(states[:, None], track.t_s - t_s[:, None], track.mu))[0])


def known_ranges(given: Given) -> Array:
    """The ranges (k, 3) of the orbits that other methods have found."""
    if not given.starts:
        return np.empty((0, 3))
    states, times = zip(*((start.state, start.t_s) for _, start in given.starts), strict=True)
    return ranges_of(given.track, np.array(states), np.array(times))


def _merged(x: Array, kind: Array, size: Array, cell: Array) -> Array:
    """Of the guesses of one kind that share a cell, the index of the one that misses least."""
    order = np.argsort(size)
    cells = np.floor(np.stack([x[:, 0], x[:, 0] - x[:, 1]], axis=-1) / cell).astype(np.int64)
    keys = (kind * 2**24 + cells[:, 0]) * 2**24 + cells[:, 1]
    return order[np.unique(keys[order], return_index=True)[1]]


@np.errstate(all="ignore")
def valleys(miss: Miss, axis: Array, kinds: int) -> tuple[Array, Array]:
    """The guesses worth following from a square grid: those that miss less than their neighbours in some direction."""
    grid = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    x = np.tile(grid, (kinds, 1))
    kind = np.repeat(np.arange(kinds), len(grid))
    size = np.nan_to_num(norm(miss(x, kind)), nan=np.inf, posinf=np.inf).reshape(
        kinds, len(axis), len(axis)
    )
    around = np.pad(size, ((0, 0), (1, 1), (1, 1)), constant_values=np.inf)
    lowest = (size < around[:, :-2, 1:-1]) & (size < around[:, 2:, 1:-1])
    lowest |= (size < around[:, 1:-1, :-2]) & (size < around[:, 1:-1, 2:])
    return x[lowest.ravel()], kind[lowest.ravel()]


@np.errstate(all="ignore")
def settle(
    miss: Miss, x: Array, kind: Array, tick: Callable[[], None], patience: int
) -> tuple[Array, Array, bool]:
    """Damped Newton on many guesses at once, each the logarithms of two ranges.

    `miss` takes guesses (..., n, 2) and their kinds (n,), and gives misses (..., n, 2) in radians. The result is the
    roots, their kinds, and whether a guess was still closing in when the rounds ran out. One that is not closing in
    after `patience` rounds is given up.
    """
    probes = _NUDGE * np.array([[0.0, 0.0], [1.0, 1.0], [0.0, 1.0]])[:, None]
    step = np.zeros_like(x)
    size = np.full(len(x), np.inf)
    setbacks = np.zeros(len(x))
    roots, kinds = x[:0], kind[:0]
    for number in range(_ROUNDS):
        if not len(x):
            break
        tick()
        trial = x + step
        here, along, apart = miss(trial + probes, kind)
        along = (along - here) / _NUDGE
        apart = (apart - here) / _NUDGE
        determinant = along[:, 0] * apart[:, 1] - along[:, 1] * apart[:, 0]
        both = (apart[:, 0] * here[:, 1] - apart[:, 1] * here[:, 0]) / determinant
        second = (along[:, 1] * here[:, 0] - along[:, 0] * here[:, 1]) / determinant
        newton = np.stack([both, both + second], axis=-1)
        reached = norm(here)
        length = np.maximum(np.abs(newton[:, 0]), np.abs(newton[:, 1]))
        done = (reached < 1e-8) & (length < 1e-6)
        roots = np.vstack([roots, (trial + newton)[done]])
        kinds = np.append(kinds, kind[done])
        # A short step that ends beside a known root will only find it again.
        beside = (
            np.abs((trial + newton)[:, None] - roots).max(axis=-1)
            < 0.1 * np.minimum(length, 0.3)[:, None]
        )
        done |= (beside & (kind[:, None] == kinds)).any(axis=1)
        # In a narrow curved valley a good step leaves the floor, so a miss that is already small may grow.
        better = ((reached < size) | (reached < _CLOSING_IN)) & np.isfinite(length)
        setbacks = setbacks + np.where(better, np.where(reached < 0.9 * size, 0.0, 0.5), 1.0)
        x = np.where(better[:, None], trial, x)
        size = np.where(better, reached, size)
        step = np.where(
            better[:, None], newton * np.minimum(1, _LONGEST_STEP / length)[:, None], 0.35 * step
        )
        inside = (x.min(axis=1) > np.log(NEAREST_KM)) & (x.max(axis=1) < np.log(FARTHEST_KM))
        alive = np.flatnonzero(
            ~done
            & inside
            & (setbacks < 5)
            & (size < (np.inf if number < patience else _CLOSING_IN))
        )
        alive = alive[_merged((x + step)[alive], kind[alive], size[alive], np.array([0.02, 0.02]))]
        x = x[alive]
        step = step[alive]
        size = size[alive]
        setbacks = setbacks[alive]
        kind = kind[alive]
    return roots, kinds, bool((size < 1e-6).any())
