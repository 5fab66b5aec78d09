"""The name under which the runner imports the discount."""

from spinelike._formulation.economics.discounting import operating_discount

__all__ = ["operating_discount"]
