"""From a CSV file, a folder of them or a workbook to a dataset."""

from collections import defaultdict
from pathlib import Path

from spinelike._catalogue import CLASSES
from spinelike._data.dataset import Dataset
from spinelike._errors import InputError, Mistake
from spinelike._formats.tables import entity_tables
from spinelike._formats.tables.cells import is_blank
from spinelike._formats.tables.collector import Collector
from spinelike._formats.tables.conventions import NAME_TABLES
from spinelike._formats.tables.gaps import unset_values
from spinelike._formats.tables.options import TableOptions
from spinelike._formats.tables.series_tables import SeriesTables
from spinelike._formats.tables.shapes import WIDE, is_output_name
from spinelike._formats.tables.sources import read_grids
from spinelike._formats.tables.table import Table, find_table

_HOW_TO_NAME = "Name it after a class or an input view, such as node or time_series, and give it that view's columns."


def read_tables(path: str | Path, options: TableOptions, existing: Dataset | None) -> tuple[Dataset, list[Mistake]]:
    """What the tables add to, or change in, the `existing` data, and warnings about what in them was not used."""
    collector = Collector(existing or Dataset(), options)
    tables = _find_tables(Path(path), collector)
    # A table that could not be opened would make unknown names of all that it defines.
    if not collector.mistakes:
        _read(tables, collector, str(path))
    if collector.mistakes:
        raise InputError(*dict.fromkeys(collector.mistakes))
    collector.warnings += unset_values(collector.gaps, collector.dataset, collector.existing)
    if collector.dataset == Dataset():
        raise InputError(Mistake(str(path), "it holds no input to import"), *collector.warnings)
    if collector.zone and not collector.zoned_times:
        cause = f"--timezone had no effect, because {path} has no time without an offset"
        collector.warnings.append(Mistake("", cause, "Leave it out."))
    return collector.dataset, list(dict.fromkeys(collector.warnings))


def _find_tables(path: Path, collector: Collector) -> dict[str, list[Table]]:
    tables, headers = defaultdict(list), [given.header for given in collector.options.map]
    for grid in read_grids(path, collector.options.encoding, collector.mistakes, collector.warnings):
        is_passed_over = is_output_name(grid.name) and not (headers and grid.where == str(path))
        if is_passed_over or all(is_blank(cell) for row in grid.rows for cell in row):
            continue
        with collector.noting_mistakes():
            if table := find_table(grid, collector.mistakes, headers):
                tables[table.shape].append(table)
            else:
                cause = "it was not used, as it is not a table that spinelike knows"
                collector.warnings.append(Mistake(grid.where, cause, _HOW_TO_NAME))
    return tables


def _read(tables: dict[str, list[Table]], collector: Collector, source: str) -> None:
    """Each kind of table after those that it can refer to."""
    for table in (table for name in NAME_TABLES for table in tables[name]):
        entity_tables.read_names(collector, table)
    objects_first = sorted(CLASSES, key=lambda name: len(CLASSES[name].dimensions))
    class_tables = [entity_tables.ClassTable(collector, table) for name in objects_first for table in tables[name]]
    for class_table in class_tables:
        class_table.read_entities()
    entity_tables.read_scenarios(collector, tables["scenario_alternatives"])
    series = SeriesTables(collector)
    for shape, read in (("time_series", series.read_long), (WIDE, series.read_wide)):
        for table in tables[shape]:
            read(table)
    series.finish(source)
    entity_tables.find_shared_values(collector, tables["model"], tables["parameter_values"])
    for class_table in class_tables:
        class_table.read_values()
    for shape, read_table in (
        ("parameter_values", entity_tables.read_parameter_values),
        ("entity_groups", entity_tables.read_groups),
        ("entity_alternatives", entity_tables.read_activity),
    ):
        for table in tables[shape]:
            read_table(collector, table)
