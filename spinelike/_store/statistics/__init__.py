"""The `summary_` views. A new statistic goes here.

`flows` adds up stored series in SQL. `totals` shows what the runner worked out for each entity, as
`_catalogue/statistics.py` declares it. `solutions` gives the mean and range over a scenario's several solutions.
"""

from collections.abc import Iterator

from spinelike._store.sql import Definition
from spinelike._store.statistics import flows, solutions, totals


def definitions() -> Iterator[Definition]:
    for module in (flows, totals, solutions):
        yield from module.definitions()
