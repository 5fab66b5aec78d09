"""The investments of one run, which another run takes as given."""

from dataclasses import dataclass, field

from spinelike._errors import Mistake

# By the start of each investment slice, in rising order, the value in each stochastic scenario.
Schedule = dict[int, dict[str, float]]

# The statistic under which a run notes the plan that it followed.
PLAN = "plan"


@dataclass(frozen=True)
class PlannedAsset:
    """How many units, stores or connections are added, and how many of those added are in service."""

    added: Schedule
    available: Schedule

    @property
    def most(self) -> float:
        return max(value for values in self.available.values() for value in values.values())

    @property
    def changes(self) -> tuple[int, ...]:
        """The times after the first at which something is added or retired."""
        counts = [set(values.values()) for values in self.available.values()]
        return tuple(
            time
            for time, before, after in zip(list(self.available)[1:], counts, counts[1:], strict=False)
            if before != after or any(self.added.get(time, {}).values())
        )


@dataclass(frozen=True)
class Plan:
    scenario: str
    run_id: int
    # The span of its investment slices, on the clock of `utc_offset`.
    start: int
    end: int
    utc_offset: int | None
    # By class and name, every candidate of that run, built or not.
    assets: dict[tuple[str, str], PlannedAsset]
    warnings: list[Mistake] = field(default_factory=list)
    # By name, every unit that could retire. Its `available` is the number retired.
    retirements: dict[str, PlannedAsset] = field(default_factory=dict)
