"""Quantities in words, with no more digits than they deserve."""

import math


def figures(value: float, count: int = 2) -> str:
    """Format a value to `count` significant figures, as 37,000 or 0.0012."""
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "∞"
    decimals = count - 1 - math.floor(math.log10(abs(float(f"{value:.{count - 1}e}"))))
    if not -9 < decimals < 10:
        return f"{value:.{count - 1}e}"
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def decimals_for(sigma: float, most: int) -> int:
    """Return the decimal place of an uncertainty's second figure, negative for tens and up."""
    return most if sigma <= 0 else min(most, 1 - math.floor(math.log10(sigma)))


def fixed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:,.{max(decimals, 0)}f}"


def angle_words(arcsec: float) -> str:
    if arcsec >= 3600:
        return f"{figures(arcsec / 3600)}°"
    if arcsec >= 120:
        return f"{figures(arcsec / 60)}′"
    return f"{figures(arcsec)}″" if arcsec >= 0.01 else "under 0.01″"


def distance_words(km: float) -> str:
    if km >= 1:
        return f"{figures(km)} km"
    return f"{figures(km * 1000)} m" if km >= 1e-4 else "under 0.1 m"


def duration_words(seconds: float) -> str:
    for size, name, until in (
        (1, "second", 90),
        (60, "minute", 3599),
        (3600, "hour", 172800),
        (86400, "day", math.inf),
    ):
        if seconds < until:
            number = f"{seconds / size:.2g}" if seconds < 10 * size else f"{seconds / size:,.0f}"
            return f"{number} {name}{'' if number == '1' else 's'}"
    return "ever"


def listed(names: list[str]) -> str:
    """Join names as in "Gauss, Gibbs and Lambert"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def place_words(lon_deg: float, lat_deg: float) -> str:
    north_south = f"{abs(lat_deg):.2f}°{'S' if lat_deg < 0 else 'N'}"
    return f"{north_south} {abs(lon_deg):.2f}°{'W' if lon_deg < 0 else 'E'}"
