"""Lambert's problem for any direction and number of revolutions.

Izzo, "Revisiting Lambert's problem", Celestial Mechanics and Dynamical Astronomy 121 (2015), with
the root kept inside a bracket and the time of flight rearranged so that nothing cancels near the
parabola.

The symbols are the paper's. With the chord c and the semiperimeter s of the triangle of r₁ and r₂,
λ² = 1 - c/s (lam) is the geometry and T = √(2μ/s³)·Δt is the time. The unknown x, with
x² = 1 - s/2a, is below 1 on an ellipse, 1 on the parabola and above 1 on a hyperbola.
`m` is the operations on one case or on a batch: see `maths/`.
"""

from math import inf, log, nan, pi
from typing import NamedTuple

import numpy as np

from ordet.twobody.maths import NO_VALUE, Maths, Number, Vector, arrays, floats
from ordet.twobody.vectors import Array, norm

_MAX_ITERATIONS = 30
_LOG_2 = log(2)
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


def _open_excess(sinh: Number, m: Maths) -> Number:
    return sinh - m.arcsinh(sinh)


def _near_parabola(x: Number, y: Number, lam: Number, eta: Number, e: Number) -> Number:
    """T by the series of (arcsin s - s)/s³, in which the vanishing 1 - x² divides out."""
    s2 = eta * eta * e
    series = 1 / 6 + s2 * (3 / 40 + s2 * (15 / 336 + s2 * (105 / 3456 + s2 * 945 / 42240)))
    return eta**3 * series + (1 + lam) * (1 - lam * lam) / (x + y)


def _flight_time(x: Number, lam: Number, turns_rad: Number, m: Maths) -> tuple[Number, ...]:
    """Izzo's T(x), its slope dT/dx and its bend d²T/dx²."""
    lam2, e = lam * lam, 1.0 - x * x
    y = m.sqrt(1.0 - lam2 * e)
    eta = y - lam * x
    root = m.sqrt(abs(e))
    # The auxiliary angle ψ enters as ψ - sin ψ, or on a hyperbola as sinh ψ - ψ.
    sine, cosine = eta * root, x * y + lam * e
    excess = m.arctan2(sine, cosine) - sine
    if m.anywhere(opened := e < 0.0):
        excess = m.amend(excess, opened, _open_excess, sine, m)
    t = (excess + turns_rad) / (abs(e) * root) + (1.0 + lam) * (y - x) / e
    if any_near := m.anywhere(near := sine < _SERIES_SINE):
        near &= (x > 0.0) & (cosine > 0.0) & (turns_rad == 0.0)
        t = m.amend(t, near, _near_parabola, x, y, lam, eta, e)
    lam3_y = lam2 * lam / y
    slope = (3.0 * t * x - 2.0 + 2.0 * lam3_y * x) / e
    bend = (3.0 * t + 5.0 * x * slope + 2.0 * (1.0 - lam2) * lam3_y / (y * y)) / e
    if any_near and m.anywhere(parabola := near & (abs(e) < _PARABOLIC)):
        slope = m.where(parabola, -0.4 * (1.0 - lam**5), slope)  # the limit at x = 1
        bend = m.where(parabola, 0.0, bend)
    return t, slope, bend


def _quickest(lam: Number, t: Number, turns_rad: Number, m: Maths) -> Number:
    """The x of the quickest transfer with whole revolutions. NaN if even that is too slow."""
    x, low, high = m.full_like(lam, 0.1), 0.0, 0.5
    for _ in range(_MAX_ITERATIONS):
        least, slope, bend = _flight_time(x, lam, turns_rad, m)
        low = m.where(slope < 0, x, low)
        high = m.where(slope < 0, high, x)
        step = slope / bend
        if not m.anywhere(abs(step) > _QUICKEST_SETTLED):
            break
        # Newton's step towards dT/dx = 0, or a bisection where that would leave the bracket.
        newton = x - step
        x = m.where((newton >= low) & (newton <= high), newton, 0.5 * (low + high))
    return m.where(least <= t, x, nan)


def _start_with_turns(
    lam: Number, t: Number, t0: Number, turns_rad: Number, right: Number, m: Maths
) -> tuple[Number, ...]:
    # An x between the two roots. Zero serves unless T is below T(0): then the least T decides.
    divide = m.where(t > turns_rad, 0.0, nan)
    tight = (t > turns_rad) & (t < t0 + turns_rad)
    divide = m.amend(divide, tight, _quickest, lam, t, turns_rad, m)
    ratio = m.cbrt(m.where(right, 8 * t / turns_rad, (turns_rad + pi) / (8 * t))) ** 2
    guess = (ratio - 1) / (ratio + 1)
    right_guess = m.maximum(guess, divide + _CLEAR_OF_DIVIDE)
    left_guess = m.minimum(guess, divide - _CLEAR_OF_DIVIDE)
    x = m.where(right, right_guess, left_guess)
    return x, m.where(right, divide, -1.0), m.where(right, 1.0, divide)


def _start(
    lam: Number, t: Number, turns_rad: Number, right: Number, m: Maths
) -> tuple[Number, ...]:
    """Izzo's first guess at x, and the low and high ends of a bracket round the root.

    NaN where the time is too short for the revolutions.
    """
    lam3 = lam * lam * lam
    sine = m.sqrt(1.0 - lam * lam)
    t0 = m.arctan2(sine, lam) + lam * sine  # T at x = 0, the ellipse of least energy
    t1 = 2 / 3 * (1.0 - lam3)  # T at x = 1, the parabola: a quicker transfer is a hyperbola
    x = m.exp(m.log(t0 / t) * m.where(t >= t0, 2 / 3, _LOG_2 / m.log(t0 / t1))) - 1.0
    if m.anywhere(opened := t < t1):
        x = m.where(opened, 2.5 * t1 * (t1 - t) / (t * (1.0 - lam3 * lam * lam)) + 1.0, x)
    start = x, m.full_like(x, -1.0), m.full_like(x, inf)
    return m.amend(start, turns_rad > 0.0, _start_with_turns, lam, t, t0, turns_rad, right, m)


def _halley_step(
    x: Number,
    low: Number,
    high: Number,
    lam: Number,
    t: Number,
    turns_rad: Number,
    rising: Number,
    m: Maths,
) -> tuple[Number, tuple[Number, ...]]:
    """Say whether another step is needed, and return the arguments for it."""
    reached, slope, bend = _flight_time(x, lam, turns_rad, m)
    miss = reached - t
    beyond = (miss > 0.0) == rising
    low = m.where(beyond, low, x)
    high = m.where(beyond, x, high)
    x_next = x - miss * slope / (slope * slope - 0.5 * miss * bend)
    if m.anywhere(outside := (x_next < low) | (x_next > high)):
        # Bisect. While the bracket has no upper end, move outwards instead.
        x_next = m.where(outside, m.minimum(0.5 * (low + high), 2.0 * abs(x) + 1.0), x_next)
    # The error is cubed by each step, but only where the curve is not flat, as it is at the
    # quickest transfer.
    going = (abs(miss) > _SETTLED * t) | (abs(miss * bend) > _SETTLED * slope * slope)
    return going, (x_next, low, high, lam, t, turns_rad, rising, m)


def _solve_x(lam: Number, t: Number, turns_rad: Number, side: Number, m: Maths) -> Number:
    """Return x, or NaN where there is no root."""
    rising = (turns_rad > 0.0) & (side > 0)  # T falls with x on every other branch
    x, low, high = _start(lam, t, turns_rad, rising, m)
    return m.settle(_halley_step, (x, low, high, lam, t, turns_rad, rising, m), _MAX_ITERATIONS)


def _velocities(
    r1_km: Vector, r2_km: Vector, flight_s: Number, mu: float, branch: Branch, m: Maths
) -> tuple[Vector, Vector]:
    way, revolutions, side = branch
    # The triangle of the two positions, and half the angle Δθ between them.
    radius1 = m.norm(r1_km)
    radius2 = m.norm(r2_km)
    chord = m.distance(r2_km, r1_km)
    u1 = m.divided(r1_km, radius1)
    u2 = m.divided(r2_km, radius2)
    cos_half = 0.5 * m.norm(m.plus(u1, u2))
    sin_half = 0.5 * m.distance(u1, u2)
    semi = 0.5 * (radius1 + radius2 + chord)
    mean_radius = m.sqrt(radius1 * radius2)
    # The problem without dimensions, and its root.
    lam = way * mean_radius * cos_half / semi
    t = m.sqrt(2.0 * mu / semi) / semi * flight_s
    x = m.flattened(_solve_x, lam, t, pi * revolutions, side, m)
    y = m.sqrt(1.0 - lam * lam * (1.0 - x * x))
    # The radial and transverse speeds, put together along the two directions.
    gamma = m.sqrt(0.5 * mu * semi)
    rho = (radius1 - radius2) / chord
    difference = lam * y - x
    total = lam * y + x
    # The angular momentum over sin Δθ: times the part of one direction normal to the other, it
    # gives r·v⊥.
    across = gamma * mean_radius * (y + lam * x) / (chord * way * cos_half)
    across = m.where(cos_half * sin_half > _COLLINEAR, across, nan)
    cosine = m.dot(u1, u2)
    along1 = (gamma * (difference - rho * total) - across * cosine) / radius1
    along2 = (across * cosine - gamma * (difference + rho * total)) / radius2
    v1 = m.combine(along1, u1, across / radius1, u2)
    v2 = m.combine(along2, u2, -across / radius2, u1)
    return v1, v2


@np.errstate(all="ignore")
def lambert_velocities(
    r1_km: Array, r2_km: Array, flight_s: Array | float, mu: float, branch: Branch = Branch()
) -> tuple[Array, Array]:
    """The velocities at both ends of each transfer. Leading axes broadcast.

    NaN where the branch does not exist or the plane is open.
    """
    return _velocities(r1_km, r2_km, flight_s, mu, branch, arrays)


def one_transfer(
    r1_km: Vector, r2_km: Vector, flight_s: float, mu: float, branch: Branch
) -> tuple[Vector, Vector]:
    """`lambert_velocities` for one case of plain floats, in a tenth of the time."""
    try:
        return _velocities(r1_km, r2_km, flight_s, mu, branch, floats)
    except NO_VALUE:  # such as the 0/0 of an exact parabola, which arrays get past
        return lambert_velocities(np.array(r1_km), np.array(r2_km), flight_s, mu, branch)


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
