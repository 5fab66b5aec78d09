"""Names for rows and columns, such as `unit_flow(ccgt,gas)@2030_01_01T00_00`, that PuLP and LP and MPS files take."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

from spinelike._linear.problem import Block, Labels

# PuLP refuses to write a longer name.
_LONGEST = 100
_LONGEST_LABEL = 40
_ROOM_FOR_A_COUNT = 8
_ILLEGAL = re.compile(r"[^A-Za-z0-9_&]")
_STAND_INS = {" ": ".", "-": "~", ".": "."}
# LP readers take "inflow" for infinity and "1st" for a coefficient, and PuLP reserves a leading underscore.
_READS_AS_NUMBER = re.compile(r"[^a-z]|inf|nan|e\d|$", re.IGNORECASE)


def names(blocks: Sequence[Block]) -> list[str]:
    """A distinct name for each row or column of the blocks. Those that would repeat are numbered `#2`, `#3`, …"""
    result: list[str] = []
    seen: Counter[str] = Counter()
    endings_of: dict[int, list[str]] = {}
    for block in blocks:
        if id(block.labels) not in endings_of:
            endings_of[id(block.labels)] = _endings(block.labels)
        endings = endings_of[id(block.labels)]
        room = _LONGEST - _ROOM_FOR_A_COUNT - max(map(len, endings), default=0)
        stem = _numbered(_stem(block, room), seen)
        result += [stem + ending for ending in endings]
    return result


def _stem(block: Block, room: int) -> str:
    parts = [_legal(text) for text in (block.name, *block.owner)]
    if _READS_AS_NUMBER.match(parts[0]):
        parts[0] = "x_" + parts[0]
    width = room
    while sum(min(len(part), width) + 1 for part in parts) + 1 > room and width > 1:
        width -= 1
    name, *owner = (part[:width] for part in parts)
    return f"{name}({','.join(owner)})"[:room]


def _endings(labels: Labels) -> list[str]:
    seen: Counter[str] = Counter()
    texts = (_legal(text.replace("-", "_").replace(":", "_"))[:_LONGEST_LABEL] for text in labels.texts())
    return [_numbered("@" + text, seen) for text in texts]


def _numbered(text: str, seen: Counter[str]) -> str:
    seen[text] += 1
    return text if seen[text] == 1 else f"{text}#{seen[text]}"


def _legal(text: str) -> str:
    return _ILLEGAL.sub(_stand_in, text)


def _stand_in(match: re.Match[str]) -> str:
    character = match.group()
    unaccented = unicodedata.normalize("NFD", character)[0]
    if not _ILLEGAL.match(unaccented):
        return unaccented
    return _STAND_INS.get(character) or f"%{ord(character):X}"
