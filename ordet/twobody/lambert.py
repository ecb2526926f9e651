"""Lambert's problem for any direction and number of revolutions.

Izzo, "Revisiting Lambert's problem", Celestial Mechanics and Dynamical Astronomy 121 (2015), with
the root kept inside a bracket and the time of flight rearranged so that nothing cancels near the
parabola.

The symbols are the paper's. With the chord c and the semiperimeter s of the triangle of r₁ and r₂,
λ² = 1 - c/s (lam) is the geometry and T = √(2μ/s³)·Δt is the time. The unknown x, with
x² = 1 - s/2a, is below 1 on an ellipse, 1 on the parabola and above 1 on a hyperbola.
"""

from typing import NamedTuple

import numpy as np

from ordet.twobody.vectors import Array, dot, norm

_MAX_ITERATIONS = 30
_SERIES_SINE = 0.03  # below this, ψ - sin ψ loses digits and five terms of its series do not
_PARABOLIC = 1e-6  # below this |1 - x²|, the derivatives of T are too near 0/0
_QUICKEST_SETTLED = 1e-7  # in x: T is flat at its least, so its error goes as the square of this
_CLEAR_OF_DIVIDE = 0.05  # in x: keeps a first guess on its own side of the quickest transfer
_SETTLED = 1e-5  # of T: one more of Halley's steps cubes this, to about rounding error
_COLLINEAR = 1e-12  # below this ½ sin Δθ, the two positions fix no plane


class Branch(NamedTuple):
    """Which transfer is meant. Each field is one value, or an array with one for each case."""

    way: Array | int = 1  # +1 sweeps less than 180° after the whole revolutions, -1 more
    revolutions: Array | int = 0
    # With revolutions there are two roots, left (-1) and right (+1) of the quickest transfer.
    side: Array | int = -1


class _FlightTime(NamedTuple):
    t: Array
    slope: Array  # dT/dx
    bend: Array  # d²T/dx²


class _Bracket(NamedTuple):
    guess: Array
    low: Array
    high: Array


def _flight_time(x: Array, lam: Array, turns_rad: Array) -> _FlightTime:
    """Izzo's T(x) and its first two derivatives."""
    lam2, e = lam * lam, 1 - x * x
    y = np.sqrt(1 - lam2 * e)
    eta = y - lam * x
    root = np.sqrt(np.abs(e))
    # The auxiliary angle ψ enters as ψ - sin ψ, or on a hyperbola as sinh ψ - ψ.
    sine, cosine = eta * root, x * y + lam * e
    excess = np.arctan2(sine, cosine) - sine
    opened = np.flatnonzero(e < 0)
    excess[opened] = sine[opened] - np.arcsinh(sine[opened])
    cube = np.abs(e) * root
    t = (excess + turns_rad) / cube + (1 + lam) * (y - x) / e
    near = np.flatnonzero((sine < _SERIES_SINE) & (x > 0) & (cosine > 0) & (turns_rad == 0))
    if near.size:
        # The series of (arcsin s - s)/s³, in which the vanishing 1 - x² divides out.
        s2 = eta[near] ** 2 * e[near]
        series = 1 / 6 + s2 * (3 / 40 + s2 * (15 / 336 + s2 * (105 / 3456 + s2 * 945 / 42240)))
        t[near] = eta[near] ** 3 * series + ((1 + lam) * (1 - lam2) / (x + y))[near]
    lam3_y = lam2 * lam / y
    slope = (3 * t * x - 2 + 2 * lam3_y * x) / e
    bend = (3 * t + 5 * x * slope + 2 * (1 - lam2) * lam3_y / (y * y)) / e
    parabola = near[np.abs(e[near]) < _PARABOLIC]
    if parabola.size:
        slope[parabola] = -0.4 * (1 - lam[parabola] ** 5)  # the limit at x = 1
        bend[parabola] = 0.0
    return _FlightTime(t, slope, bend)


def _quickest(lam: Array, turns_rad: Array) -> tuple[Array, Array]:
    """Where T(x) is least for a transfer with whole revolutions, and that least T."""
    x = np.full_like(lam, 0.1)
    low = np.zeros_like(lam)
    high = np.full_like(lam, 0.5)
    for _ in range(_MAX_ITERATIONS):
        t, slope, bend = _flight_time(x, lam, turns_rad)
        low = np.where(slope < 0, x, low)
        high = np.where(slope < 0, high, x)
        step = slope / bend
        if not (np.abs(step) > _QUICKEST_SETTLED).any():
            break
        # Newton's step towards dT/dx = 0, or a bisection where that would leave the bracket.
        newton = x - step
        x = np.where((newton >= low) & (newton <= high), newton, 0.5 * (low + high))
    return x, t


def _start(lam: Array, t: Array, turns_rad: Array, side: Array) -> _Bracket:
    """Izzo's first guess at x and a bracket round the root.

    NaN where the time is too short for the revolutions.
    """
    lam3 = lam * lam * lam
    sine = np.sqrt(1 - lam * lam)
    t0 = np.arctan2(sine, lam) + lam * sine  # T at x = 0, the ellipse of least energy
    t1 = 2 / 3 * (1 - lam3)  # T at x = 1, the parabola: a quicker transfer is a hyperbola
    x = np.exp(np.log(t0 / t) * np.where(t >= t0, 2 / 3, np.log(2) / np.log(t0 / t1))) - 1
    x = np.where(t < t1, 2.5 * t1 * (t1 - t) / (t * (1 - lam3 * lam * lam)) + 1, x)
    low = np.full_like(x, -1.0)
    high = np.full_like(x, np.inf)
    many = np.flatnonzero(turns_rad > 0)
    if many.size:
        lam = lam[many]
        t = t[many]
        turns_rad = turns_rad[many]
        right = side[many] > 0
        # An x between the two roots. Zero serves unless T is below T(0): then the least T decides.
        divide = np.where(t > turns_rad, 0.0, np.nan)
        tight = np.flatnonzero((t > turns_rad) & (t < t0[many] + turns_rad))
        if tight.size:
            where, least = _quickest(lam[tight], turns_rad[tight])
            divide[tight] = np.where(least <= t[tight], where, np.nan)
        ratio = np.cbrt(np.where(right, 8 * t / turns_rad, (turns_rad + np.pi) / (8 * t))) ** 2
        guess = (ratio - 1) / (ratio + 1)
        right_guess = np.maximum(guess, divide + _CLEAR_OF_DIVIDE)
        left_guess = np.minimum(guess, divide - _CLEAR_OF_DIVIDE)
        x[many] = np.where(right, right_guess, left_guess)
        low[many] = np.where(right, divide, -1.0)
        high[many] = np.where(right, 1.0, divide)
    return _Bracket(x, low, high)


def _solve_x(lam: Array, t: Array, turns_rad: Array, side: Array) -> Array:
    """Halley's iteration on the cases that have not settled yet. NaN where there is no root."""
    x, low, high = _start(lam, t, turns_rad, side)
    rising = (turns_rad > 0) & (side > 0)  # T falls with x on every other branch
    result = np.full_like(x, np.nan)
    active = np.arange(x.size)
    for _ in range(_MAX_ITERATIONS):
        reached, slope, bend = _flight_time(x, lam, turns_rad)
        miss = reached - t
        beyond = (miss > 0) == rising
        low = np.where(beyond, low, x)
        high = np.where(beyond, x, high)
        x_next = x - miss * slope / (slope * slope - 0.5 * miss * bend)
        outside = np.flatnonzero((x_next < low) | (x_next > high))
        if outside.size:
            # Bisect. While the bracket has no upper end, move outwards instead.
            x_next[outside] = np.minimum(0.5 * (low + high), 2 * np.abs(x) + 1)[outside]
        # The error is cubed by each step, but only where the curve is not flat, as it is at the
        # quickest transfer.
        going = (np.abs(miss) > _SETTLED * t) | (np.abs(miss * bend) > _SETTLED * slope * slope)
        result[active], x = x_next, x_next
        if not going.all():
            keep = np.flatnonzero(going)
            active = active[keep]
            x = x[keep]
            lam = lam[keep]
            t = t[keep]
            turns_rad = turns_rad[keep]
            low = low[keep]
            high = high[keep]
            rising = rising[keep]
        if not active.size:
            break
    result[active] = np.nan
    return result


@np.errstate(all="ignore")
def lambert_velocities(
    r1_km: Array, r2_km: Array, flight_s: Array | float, mu: float, branch: Branch = Branch()
) -> tuple[Array, Array]:
    """The velocities at both ends of a transfer.

    NaN where the branch does not exist or the plane is open.
    """
    # The triangle of the two positions, and half the angle Δθ between them.
    radius1 = norm(r1_km)
    radius2 = norm(r2_km)
    chord = norm(r2_km - r1_km)
    u1 = r1_km / radius1[..., None]
    u2 = r2_km / radius2[..., None]
    cos_half = 0.5 * norm(u1 + u2)
    sin_half = 0.5 * norm(u1 - u2)
    semi = 0.5 * (radius1 + radius2 + chord)
    mean_radius = np.sqrt(radius1 * radius2)
    # The problem without dimensions, and its root.
    lam = branch.way * mean_radius * cos_half / semi
    t = np.sqrt(2 * mu / semi) / semi * flight_s
    lam, t, turns, side = np.broadcast_arrays(lam, t, np.pi * branch.revolutions, branch.side)
    x = _solve_x(lam.ravel(), t.ravel(), turns.ravel(), side.ravel()).reshape(lam.shape)
    y = np.sqrt(1 - lam * lam * (1 - x * x))
    # The radial and transverse speeds, put together along the two directions.
    gamma = np.sqrt(0.5 * mu * semi)
    rho = (radius1 - radius2) / chord
    difference = lam * y - x
    total = lam * y + x
    # The angular momentum over sin Δθ: times the part of one direction normal to the other, it
    # gives r·v⊥.
    across = gamma * mean_radius * (y + lam * x) / (chord * branch.way * cos_half)
    across = np.where(cos_half * sin_half > _COLLINEAR, across, np.nan)
    cosine = dot(u1, u2)
    along1 = (gamma * (difference - rho * total) - across * cosine) / radius1
    along2 = (across * cosine - gamma * (difference + rho * total)) / radius2
    v1 = along1[..., None] * u1 + (across / radius1)[..., None] * u2
    v2 = along2[..., None] * u2 - (across / radius2)[..., None] * u1
    return v1, v2


def branches(revolutions: int) -> Branch:
    """Every branch with up to so many revolutions, as arrays."""
    rows = [Branch(way) for way in (1, -1)]
    for count in range(1, revolutions + 1):
        rows += [Branch(way, count, side) for way in (1, -1) for side in (-1, 1)]
    return Branch(*np.array(rows).T)


def most_revolutions(r1_km: Array, r2_km: Array, flight_s: float, mu: float) -> int:
    """No transfer makes more: the smallest ellipse through both points has a = s/2."""
    semi = 0.5 * (norm(r1_km) + norm(r2_km) + norm(r2_km - r1_km))
    return int(flight_s * np.sqrt(2 * mu / semi**3) / np.pi)
