"""Problems written out by hand, variable by variable, to check the generator against."""

import highspy


class Peer:
    def __init__(self):
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("mip_rel_gap", 0.0)

    def variables(self, count, upper=highspy.kHighsInf, lower=0, integer=False):
        kind = highspy.HighsVarType.kInteger if integer else highspy.HighsVarType.kContinuous
        return [self.highs.addVariable(lower, upper, type=kind) for _ in range(count)]

    def require(self, *constraints):
        for constraint in constraints:
            self.highs.addConstr(constraint)

    def least(self, objective):
        """None if there is no solution."""
        self.highs.minimize(objective)
        is_solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.highs.getObjectiveValue() if is_solved else None


def pairwise_shifting(peer, count, delay, efficiency, most_up, most_down, recovery=1):
    """Demand shifting with a variable for each pair of hours. Returns what is added to each hour's demand."""
    up = peer.variables(count, most_up)
    near = [range(max(t - delay, 0), min(t + delay + 1, count)) for t in range(count)]
    moved = {(t, s): peer.variables(1)[0] for t in range(count) for s in near[t]}
    down = [sum(moved[s, t] for s in near[t]) for t in range(count)]
    for t in range(count):
        peer.require(
            sum(moved[t, s] for s in near[t]) == efficiency * up[t],
            down[t] <= most_down,
            up[t] + down[t] <= max(most_up, most_down),
            sum(up[t : t + recovery]) <= most_up * delay,
        )
    return [up[t] - down[t] for t in range(count)]
