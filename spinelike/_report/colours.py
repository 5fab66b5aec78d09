"""A colour for each unit, the same in every chart and scenario."""

import colorsys
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import count

from spinelike._report.text import natural_order

INK, MUTED, RULE = "#1f2933", "#66727f", "#e4e8ec"
NODE, OTHERS, ALARM, ACCENT = "#3e4c59", "#b8c0c8", "#d62839", "#2f6f8f"
# For what is neither a unit nor a node: lines, stores, purchases.
NEUTRALS = ("#8d99ae", "#c3b8a5", "#6c7f8c", "#a9bcc4", "#9c8f9f", "#a5b3a0")
# For lines that stand for nodes, and for kinds of cost.
DEEP = ("#1f4e79", "#c2571a", "#2e7d5b", "#7b3f8c", "#b08900", "#0f8b99", "#a8324e", "#5c6670")

_BLUE, _ORANGE, _GREEN, _RED, _PURPLE = "#4c8cc4", "#ee8c3c", "#5aa469", "#d4605a", "#9175b8"
_TEAL, _YELLOW, _BROWN, _PINK, _NAVY = "#45aca6", "#efc443", "#8c6a56", "#df86b4", "#34598f"
_PLAIN = (_BLUE, _ORANGE, _GREEN, _PURPLE, _RED, _TEAL, _YELLOW, _BROWN, _PINK, _NAVY, "#a3b53f", "#a04668")

# Readers expect these of a unit whose name has the word.
_CUSTOMARY = {
    "solar|pv|photovoltaics?": _YELLOW,
    "wind": _BLUE,
    "hydro|river": _TEAL,
    "coal|lignite": _BROWN,
    "nuclear": _PINK,
    "bio|biomass|biogas": _GREEN,
    "gas|ccgt|ocgt": _ORANGE,
    "battery|storage": _PURPLE,
}
_GOLDEN = 0.618034


class Palette:
    """The colours of the model's units do not depend on the `former` ones, which only results still name."""

    def __init__(self, units: Iterable[str], former: Iterable[str] = (), technologies: Iterable[str] = ()) -> None:
        self._technologies = set(technologies)
        customary = {unit: _customary(unit) for unit in sorted(units, key=natural_order)}
        free = [colour for colour in _PLAIN if colour not in customary.values()]
        customary |= {unit: _customary(unit) for unit in sorted(set(former), key=natural_order)}
        free += _PLAIN if len(free) < 4 else ()
        uses: Counter[str] = Counter()
        turns = count()
        self._colours = {}
        for unit, base in customary.items():
            base = base or free[next(turns) % len(free)]
            self._colours[unit] = _shade(base, uses[base])
            uses[base] += 1

    @cached_property
    def technologies(self) -> "Palette":
        return Palette(self._technologies)

    def __getitem__(self, unit: str) -> str:
        return self._colours.get(unit, OTHERS)


def in_turn(colours: tuple[str, ...]) -> Iterator[str]:
    return (_shade(colour, number) for number in count() for colour in colours)


def translucent(colour: str, opacity: float) -> str:
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{opacity})"


def _customary(unit: str) -> str | None:
    name = unit.lower()
    return next(
        (colour for words, colour in _CUSTOMARY.items() if re.search(f"(?<![a-z])({words})(?![a-z])", name)), None
    )


def _shade(colour: str, number: int) -> str:
    """The colour itself, and then ever new lighter and darker ones."""
    if not number:
        return colour
    hue, lightness, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(colour[1:])))
    spread = (number + 1) // 2 * _GOLDEN % 1
    lightness += (0.08 + 0.16 * spread) * (1 if number % 2 else -1)
    parts = colorsys.hls_to_rgb((hue + 0.06 * (spread - _GOLDEN)) % 1, min(max(lightness, 0.2), 0.84), saturation)
    return "#" + bytes(round(255 * part) for part in parts).hex()
