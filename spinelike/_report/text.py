"""Names and numbers as people read them."""

import html
import math
import re
import unicodedata

from spinelike._data.values import DAY, HOUR, format_time
from spinelike._errors import counted

# Plotly reads tags and entities in any text, %{…} in templates, and $…$ as TeX in notebooks.
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "%": "&#37;", "$": "&#36;", "\n": " ", "\r": " "})


def plain(name: str, most: int = 40) -> str:
    """A user's name, shortened in the middle if need be, that Plotly shows as it is."""
    if len(name) > most:
        name = f"{name[: most // 2]}…{name[len(name) - most // 2 + 1 :]}"
    return name.translate(_ESCAPES)


def pixels(label: str) -> float:
    """The width of a chart's label, or a little more."""
    lines = (html.unescape(re.sub("<[^>]*>", "", line)) for line in label.split("<br>"))
    return max(sum(map(_letter_pixels, line)) for line in lines)


def _letter_pixels(letter: str) -> float:
    if letter in "mwMW…→%@" or unicodedata.east_asian_width(letter) in "WF":
        return 12.0
    return 4.2 if letter in " .,()-fijlrtI" else 8.8 if letter.isupper() else 7.2


def natural_order(name: str) -> list[tuple[int, str]]:
    """Sorts plant_2 before plant_10."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"(\d+)", name)]


def number(value: float | None, digits: int = 4) -> str:
    """At least so many significant digits, with thousands separated and no exponent in everyday sizes."""
    if value is None or math.isnan(value):
        return "–"
    if abs(value) < 1e-9:
        return "0"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}".replace("-", "−")
    text = f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def brief(value: float) -> str:
    """For the label of a bar, with the same letters as its axis."""
    size, letter = next((each for each in ((1e12, "T"), (1e9, "B"), (1e6, "M")) if abs(value) >= each[0]), (1, ""))
    return number(value / size) + letter


def energy_amount(mwh: float) -> str:
    size, unit = (1e6, "TWh") if mwh >= 1e6 else (1e3, "GWh") if mwh >= 1e4 else (1, "MWh")
    return f"{number(mwh / size, 3)} {unit}"


def percent(share: float | None) -> str:
    return "–" if share is None or not math.isfinite(share) else f"{number(round(100 * share, 4), 3)}%"


def length(seconds: int) -> str:
    size, noun = next(
        each for each in ((DAY, "day"), (HOUR, "hour"), (60, "minute"), (1, "second")) if not seconds % each[0]
    )
    return counted(seconds // size, noun)


def moment(seconds: int) -> str:
    return format_time(seconds)[:-3].replace("T", " ")


def listed(names: list[str], most: int = 12) -> str:
    """Names for a hover label, one a line."""
    more = [f"and {len(names) - most:,} more"] if len(names) > most else []
    return "<br>".join([*map(plain, names[:most]), *more])
