"""Time zones: those that a flag or a file names, and the moments that their clocks show."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from spinelike._data.scalars import refusal, shown
from spinelike._data.values import Instant, format_offset
from spinelike._errors import InputError, Mistake, did_you_mean

_EPOCH = datetime(1970, 1, 1)
_FIXED = re.compile(r"(?:utc|gmt)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", re.IGNORECASE | re.ASCII)
_EUROPE = {"we": "Europe/Lisbon", "ce": "Europe/Berlin", "me": "Europe/Berlin", "ee": "Europe/Helsinki"}
# UTC, CET, CEST, CET/CEST, cet_cest, and the German MEZ and MESZ.
ABBREVIATION = r"(?:utc|[wce]es?t(?:[/_][wce]est)?|mes?z(?:/mesz)?)"
_NAMED = re.compile(rf"(?<![a-z])({ABBREVIATION})(?![a-z])( ?[+-] ?\d\d?(?::\d\d)?)?", re.IGNORECASE)


class Zone(NamedTuple):
    name: str
    clock: tzinfo

    def offsets(self, seconds: int) -> tuple[int, ...]:
        """Those that a clock reading can have: none in the hour that is skipped, two in the hour that repeats."""
        reading = _EPOCH + timedelta(seconds=seconds)
        first, second = (
            int((self.clock.utcoffset(reading.replace(fold=fold)) or timedelta()).total_seconds()) for fold in (0, 1)
        )
        return () if first < second else (first,) if first == second else (first, second)

    def skipped(self, seconds: int) -> InputError:
        """The error for a reading that the clocks jump over."""
        winter = format_offset(min(self.offsets(seconds - 2 * 86400) or (0,)))
        return refusal(
            f"there is no {Instant(seconds)} in {self.name}, because the clocks go forward then",
            f"If the times stay on one offset all year, give that, as in --timezone={winter}.",
        )


class StatedZone(NamedTuple):
    """What a file says about its own times."""

    words: str
    zone: Zone
    # A bare CET may or may not have summer time.
    is_certain: bool


def zone_named(name: str) -> Zone:
    """The zone of --timezone: a name of the IANA database, or a fixed offset."""
    name = name.strip()
    if name.lower() in ("utc", "z"):
        return Zone("UTC", UTC)
    if fixed := _FIXED.fullmatch(name):
        offset = int(fixed[1] + "1") * timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return Zone(format_offset(int(offset.total_seconds())), timezone(offset))
    if "/" in name and re.fullmatch(ABBREVIATION, name, re.IGNORECASE):
        name = _EUROPE[name[:2].lower()]
    try:
        return Zone(name, ZoneInfo(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        known = {zone.casefold(): zone for zone in available_timezones()}
    if spelled := known.get(name.casefold()):
        return Zone(spelled, ZoneInfo(spelled))
    fix = did_you_mean(name, known.values()) or "Give one like Europe/Berlin, UTC or +01:00."
    raise InputError(Mistake("--timezone", f"{shown(name)} is not a time zone", fix))


def stated_zone(text: str) -> StatedZone | None:
    """The zone that a header or a remark names."""
    if (named := _NAMED.search(text)) is None:
        return None
    word = named[1].upper()
    if word == "UTC":
        name = word + (named[2] or "").replace(" ", "")
        return StatedZone(name, zone_named(name), True) if name == word or _FIXED.fullmatch(name) else None
    return StatedZone(word.replace("_", "/"), zone_named(_EUROPE[word[:2].lower()]), len(word) > 4)
