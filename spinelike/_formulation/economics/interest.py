"""The arithmetic of compound interest."""

import numpy as np

from spinelike._data.values import Floats
from spinelike._linear.expression import Numbers


def discount_factor(rate: Numbers, years: Numbers) -> Floats:
    """What 1, paid after so many years, is worth now."""
    return np.asarray((1.0 + rate) ** -years, dtype=np.float64)


def present_value(rate: Numbers, years: Numbers, *, in_advance: bool) -> Floats:
    """What 1 in each of so many years is worth now, if it is paid at each year's start (in advance) or at its end."""
    at_end = np.where(rate == 0, years, -np.expm1(-years * np.log1p(rate)) / np.where(rate == 0, 1.0, rate))
    return at_end * (1 + rate) if in_advance else at_end


def annuity(rate: Numbers, years: Numbers, *, in_advance: bool) -> Floats:
    """The equal yearly payment that pays off 1."""
    return 1 / present_value(rate, years, in_advance=in_advance)
