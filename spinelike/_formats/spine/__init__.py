"""Spine JSON, read in SpineOpt's vocabularies from 2020 to 1.0 and written in that of 0.11."""

from spinelike._formats.spine.reader import read_spine
from spinelike._formats.spine.writer import write_spine

__all__ = ["read_spine", "write_spine"]
