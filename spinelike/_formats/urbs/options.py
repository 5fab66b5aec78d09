"""What an urbs study keeps in its run script, not in its workbook."""

from dataclasses import dataclass


@dataclass(frozen=True)
class UrbsOptions:
    """None is "not given": the first label, all the steps, one hour, cost."""

    # The label in column t of the initial step. The steps after it are modelled.
    first_step: int | None = None
    steps: int | None = None
    # Hours.
    dt: float | None = None
    # "cost" or "co2".
    objective: str | None = None
    # The release of urbs to follow where the workbook does not tell, such as "1.0.1".
    version: str | None = None
