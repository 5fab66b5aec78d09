"""JSON text to Python objects, within the nesting limit."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from spinelike._data.scalars import refusal, shown
from spinelike._limits import limit, require_within

# The closing quote is optional so that broken text is passed over once, not once for each quote in it.
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?', re.DOTALL)


def _depth(text: str) -> int:
    brackets = np.frombuffer(re.sub(r"[^][{}]+", "", _STRING.sub("", text)).encode(), np.uint8)
    return int(np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0))


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        key = next(key for key, count in Counter(key for key, _ in pairs).items() if count > 1)
        raise refusal(f"the key {shown(key)} appears twice", "Keep one of them.")
    return mapping


def _integer(digits: str) -> float:
    # Python refuses to read, or to turn into a float, an integer of very many digits.
    return int(digits) if len(digits) < 20 else float(digits)


def load_json(text: str) -> Any:
    """Decode JSON, in which a bare NaN is allowed and a repeated key is not."""
    if text.count("[") + text.count("{") > limit("json_depth"):
        require_within("json_depth", _depth(text), "")
    try:
        return json.loads(text, object_pairs_hook=_without_duplicates, parse_int=_integer)
    except json.JSONDecodeError as error:
        line = f"line {error.lineno}, " if error.lineno > 1 else ""
        raise refusal(
            f"the JSON is broken at {line}character {error.colno}, near {shown(text[max(error.pos - 15, 0) :][:30])} "
            f"({error.msg})",
            "Check its brackets, commas and double quotes.",
        ) from None
