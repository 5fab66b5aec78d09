"""The model and its results as one page that works offline, and as figures for notebooks."""

from spinelike._report.notebook import figures
from spinelike._report.page import write_report

__all__ = ["figures", "write_report"]
