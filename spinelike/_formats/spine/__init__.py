"""Spine JSON, in SpineOpt's vocabularies from 0.8 to 1.0."""

from spinelike._formats.spine.reader import read_spine

__all__ = ["read_spine"]
