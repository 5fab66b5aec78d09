"""Numbers, booleans, durations and options, as people type them."""

import re
from fractions import Fraction
from typing import Literal

from spinelike._catalogue.definitions import Parameter
from spinelike._data.values import DAY, HOUR, Duration
from spinelike._errors import InputError, Mistake, did_you_mean

DecimalMark = Literal[".", ","]

_SHOWN_CHARACTERS = 60
_LONGEST_SCALAR = 400


def refusal(cause: str, fix: str = "") -> InputError:
    """An error that does not know its place yet; see `placed`."""
    return InputError(Mistake("", cause, fix))


def placed(error: InputError, where: str) -> InputError:
    """The same error with `where` in front of each mistake's own place."""
    return InputError(*(Mistake(", ".join(filter(None, (where, m.where))), m.cause, m.fix) for m in error.mistakes))


def shown(value: object) -> str:
    """A value as a message quotes it."""
    if isinstance(value, float):
        return f"{value:.12g}"
    text = repr(value)
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}…"


def _numeral(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<separator>[{separators} '’_])\d{{3}}(?:(?P=separator)\d{{3}})*"
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d{{1,4}})?", re.ASCII)


_NUMERALS: dict[DecimalMark, re.Pattern[str]] = {".": _numeral(".", ","), ",": _numeral(",", ".")}
_NOT_FINITE = re.compile(r"[+-]?(?:inf|infinity|nan)")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "∞": "inf"})


def number_readings(text: str) -> dict[DecimalMark, float]:
    """What the text means under each decimal mark that it can be read with."""
    text = text.translate(_TYPOGRAPHY).strip().lower()
    if _NOT_FINITE.fullmatch(text):
        return dict.fromkeys(_NUMERALS, float(text))
    digits = text.removesuffix("%").rstrip()
    readings: dict[DecimalMark, float] = {}
    for mark, numeral in _NUMERALS.items():
        if len(digits) <= _LONGEST_SCALAR and (match := numeral.fullmatch(digits)):
            plain = (digits.replace(match["separator"], "") if match["separator"] else digits).replace(",", ".")
            mantissa, _, exponent = plain.partition("e")
            readings[mark] = float(f"{mantissa}e{int(exponent or 0) - 2 * text.endswith('%')}")
    return readings


def parse_number(text: str, decimal: DecimalMark | None = None) -> float:
    """Read a number. With no `decimal`, a point marks decimals, and so does a comma that can be nothing else."""
    readings = number_readings(text)
    if not readings:
        raise refusal(f"{shown(text)} is not a number", "Write it like 1234.5, without a unit.")
    if decimal is not None:
        if decimal not in readings:
            raise refusal(
                f"{shown(text)} is not a number with the decimal mark '{decimal}'", "Use one mark throughout."
            )
        return readings[decimal]
    if len(readings) == 2 and "," in text:
        point, comma = shown(readings["."]), shown(readings[","])
        raise refusal(
            f"{shown(text)} is ambiguous: the comma may separate thousands or decimals", f"Write {point} or {comma}."
        )
    return next(iter(readings.values()))


# Spreadsheets save TRUE and FALSE in the language of their user.
_TRUE = ("true", "t", "yes", "y", "on", "1", "1.0", "wahr", "vrai", "verdadero", "vero", "waar", "tosi", "sant")
_FALSE = ("false", "f", "no", "n", "off", "0", "0.0", "falsch", "faux", "falso", "onwaar", "epätosi", "falskt")


def parse_boolean(value: str | float) -> bool:
    word = str(value).strip().casefold()
    if word not in _TRUE and word not in _FALSE:
        raise refusal(f"{shown(value)} is neither true nor false", "Write true, false, 1 or 0.")
    return word in _TRUE


_SENSE_SPELLINGS = {"=": "==", "≥": ">=", "=>": ">=", "≤": "<=", "=<": "<="}


def parse_option(parameter: Parameter, value: str | float) -> str:
    """The short spelling. Any tail of the prefix may lead, as older SpineOpt versions had shorter ones."""
    word = "_".join(str(value).casefold().split())
    word = _SENSE_SPELLINGS.get(word, word)
    for option in parameter.options:
        if word.endswith(option) and f"_{parameter.option_prefix}".endswith("_" + word.removesuffix(option)):
            return option
    nearest = did_you_mean(word.removeprefix(parameter.option_prefix), parameter.options)
    raise refusal(f"{shown(value)} is not an option", f"{nearest} Choose from {', '.join(parameter.options)}.".strip())


_UNIT_SPELLINGS = {
    Duration(seconds=1): "s sec secs second seconds",
    Duration(seconds=60): "m min mins minute minutes",
    Duration(seconds=HOUR): "h hr hrs hour hours",
    Duration(seconds=DAY): "d day days",
    Duration(seconds=7 * DAY): "w wk week weeks",
    Duration(months=1): "M mo month months",
    Duration(months=12): "y a yr yrs year years",
}
_UNITS = {word: unit for unit, words in _UNIT_SPELLINGS.items() for word in words.split()}
_TERM = r"(\d+(?:\.\d+|,\d{1,2})?|\.\d+)\s*([A-Za-z]+)\s*"
_TERMS = re.compile(f"(?:{_TERM})+", re.ASCII)
_ISO_DURATION = re.compile(r"P((?:[\d.]+[YMWD])*)(?:T((?:[\d.]+[HMS])+))?", re.ASCII)
_CLOCK_DURATION = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_MOST_YEARS = 10_000
_DURATION_FIX = "Write a number and a unit, such as 30m, 8h, 7D, 1M (month) or 25Y."


def _as_terms(text: str) -> str:
    """PT1H30M and 1:30 as 1h30m."""
    if iso := _ISO_DURATION.fullmatch(text.upper()):
        return iso[1] + (iso[2] or "").lower()
    if clock := _CLOCK_DURATION.fullmatch(text):
        return f"{clock[1]}h{clock[2]}m{clock[3] or 0}s"
    return text


def parse_duration(value: str | int) -> Duration:
    """Read a duration. An int counts minutes, as it does inside Spine's JSON; text needs a unit."""
    text = (f"{value}m" if isinstance(value, int) else value).translate(_TYPOGRAPHY).strip()
    if readings := number_readings(text):
        if any(readings.values()):
            raise refusal(f"the duration {shown(value)} has no unit", _DURATION_FIX)
        return Duration()
    sign = -1 if text.startswith("-") else 1
    body = _as_terms(text[text.startswith(("-", "+")) :].lstrip()) if len(text) <= _LONGEST_SCALAR else ""
    terms = re.findall(_TERM, body) if _TERMS.fullmatch(body) else []
    months = seconds = Fraction(0)
    for count, word in terms or [("", "")]:
        if (unit := _UNITS.get(word, _UNITS.get(word.lower()))) is None:
            raise refusal(f"{shown(value)} is not a duration", _DURATION_FIX)
        months += Fraction(count.replace(",", ".")) * unit.months
        seconds += Fraction(count.replace(",", ".")) * unit.seconds
    if months and seconds:
        raise refusal(f"{shown(value)} mixes calendar months with a fixed length", "Use one of the two.")
    if months.denominator != 1 or seconds.denominator != 1:
        raise refusal(f"{shown(value)} is not a whole number of months or seconds", "Use a smaller unit.")
    if months > 12 * _MOST_YEARS or seconds > 366 * DAY * _MOST_YEARS:
        raise refusal(f"{shown(value)} is longer than {_MOST_YEARS:,} years", "Shorten it.")
    return Duration(sign * int(months), sign * int(seconds))
