"""CSV files and workbooks in the shape of the input views."""

from spinelike._formats.tables.options import TableOptions

__all__ = ["TableOptions"]
