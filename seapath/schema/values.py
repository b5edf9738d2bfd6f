"""Numbers as users type them."""

import math
import re

from seapath.errors import InputError, TooLargeError
from seapath.schema.messages import quoted

MAX_VALUES = 20_000
#: Takes the binary rounding off a step such as 0.1.
_SIGNIFICANT_DIGITS = 12
#: A comma between digits is a decimal comma, unless it could as well separate thousands.
_DECIMAL_COMMA = re.compile(r"(?![-+]?[1-9]\d{0,2},\d{3}$)[-+]?\d*,\d+")


def typed_number(text: str) -> str | None:
    """What was typed, ready for a key to judge. None for an empty box."""
    text = text.strip().replace("−", "-")
    return (text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text) or None


def parse_values(text: str) -> list[float]:
    """Numbers from "1.5,4.5", from "0:40:1" (start:stop:step, with the stop), or from a mixture of both."""
    values: list[float] = []
    for part in text.split(","):
        try:
            numbers = [float(number) for number in part.split(":")]
        except ValueError:
            numbers = []
        if len(numbers) not in (1, 3) or not all(map(math.isfinite, numbers)):
            raise InputError(f"Give values as a list, 1.5,4.5, or as start:stop:step; got {quoted(part)}.")
        start, stop, step = numbers if len(numbers) == 3 else (numbers[0], numbers[0], 1.0)
        steps = (stop - start) / step if step else -1
        if steps < 0:
            raise InputError(f"In {quoted(part)}, a step of {step:g} never leads from {start:g} to {stop:g}.")
        if len(values) + steps + 1 > MAX_VALUES:
            raise TooLargeError(f"{quoted(text)} gives more than {MAX_VALUES:,} values; take a longer step.")
        decimals = _SIGNIFICANT_DIGITS - math.ceil(math.log10(max(abs(start), abs(stop)) or 1))
        # The margin keeps a stop that is a whole number of steps away from being lost to rounding.
        values += [round(start + step * index, decimals) + 0.0 for index in range(int(steps + 1e-9) + 1)]
    return values
