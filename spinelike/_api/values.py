"""Python's, NumPy's and pandas's values, as a person would type them into the database."""

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from spinelike._catalogue.definitions import Parameter
from spinelike._data.by_draw import check_value
from spinelike._data.dataset import Raw, RawSeries
from spinelike._data.shared_values import SharedValues
from spinelike._data.values import Duration
from spinelike._errors import InputError, Mistake

StrPath = str | os.PathLike[str]
SqlParameters = Sequence[Any] | Mapping[str, Any]


def as_path(path: StrPath) -> Path:
    return Path(path).expanduser()


def as_names(names: Iterable[object]) -> tuple[str, ...]:
    """Whole numbers pass too, since a DataFrame holds a name like 101 as one."""
    given = tuple(names)
    for name in given:
        if not isinstance(name, str | Integral):
            raise InputError(Mistake("", f"{name!r:.60} is not a name", "Give each name as an argument of its own."))
    return tuple(map(str, given))


def as_parameters(parameters: SqlParameters) -> SqlParameters:
    """SQLite would take a NumPy number for binary data, and a Timestamp not at all."""

    def bindable(value: object) -> object:
        return _plain(value) if isinstance(value, np.generic | date | timedelta) else value

    if isinstance(parameters, Mapping):
        return {name: bindable(value) for name, value in parameters.items()}
    return [bindable(value) for value in parameters]


def to_raw(parameter: Parameter, value: object, where: str, shared: Callable[[], SharedValues]) -> Raw:
    """The value to store, once it is known to suit the parameter."""
    try:
        plain = _series(value) if hasattr(value, "index") and hasattr(value, "isna") else _plain(value)
    except TypeError as error:
        fix = "Give a number, text, date, duration, list, dict, or a pandas Series indexed by time."
        raise InputError(Mistake(where, str(error), fix)) from None
    raw: Raw = json.dumps(plain) if isinstance(plain, list | dict) else plain
    try:
        check_value(parameter, raw, where)
    except InputError:
        if not shared().names_in(raw):
            raise
    return raw


def _plain(value: Any) -> Any:
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Real | Decimal):
        return int(value) if isinstance(value, Integral) and abs(int(value)) < 2**53 else float(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta) and not value.microseconds:
        return str(Duration(seconds=int(value.total_seconds())))
    if isinstance(value, np.ndarray):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    raise TypeError(f"{value!r:.60} is of the type {type(value).__name__}, which cannot be stored")


def _series(series: Any) -> RawSeries:
    if series.ndim != 1:
        raise TypeError("a DataFrame is not one value; pick one of its columns")
    index = series.index.to_timestamp() if hasattr(series.index, "to_timestamp") else series.index
    if not all(isinstance(time, str | date) for time in index):
        raise TypeError(f"the Series is indexed by {index.dtype}, not by time")
    values = zip(series.tolist(), series.isna().tolist(), strict=True)
    return RawSeries([_plain(time) for time in index], [None if missing else _plain(v) for v, missing in values])
