"""CSV files and workbooks in the shape of the input views."""

from spinelike._formats.tables.options import TableOptions
from spinelike._formats.tables.reader import read_tables
from spinelike._formats.tables.writer import write_tables

__all__ = ["TableOptions", "read_tables", "write_tables"]
