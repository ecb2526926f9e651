"""Write degrees or hours in sexagesimal parts, with their marks."""

DEGREES = ("°", "′", "″")
HOURS = ("h", "m", "s")
COLONS = (":", ":", "")


def in_parts(
    value: float, marks: tuple[str, ...], parts: int = 3, decimals: int = 0, gap: str = ""
) -> str:
    """Write the value, rounded as a whole so that 59.99″ carries. The last part has decimals."""
    ticks = round(abs(value) * 60 ** (parts - 1) * 10**decimals)
    whole, fraction = divmod(ticks, 10**decimals)
    numbers: list[str] = []
    for _ in range(parts - 1):
        whole, sixtieths = divmod(whole, 60)
        numbers.insert(0, f"{sixtieths:02d}")
    numbers.insert(0, str(whole))
    if decimals:
        numbers[-1] += f".{fraction:0{decimals}d}"
    sign = "-" if value < 0 and ticks else ""
    return sign + gap.join(number + mark for number, mark in zip(numbers, marks, strict=False))
