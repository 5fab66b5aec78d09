"""Which systems have the same equations in every window, but for their series and what is carried over.

It is a list of what is known to be safe, so a new parameter turns the reuse off until it is added here. To be added,
its rules must not depend on the date or on anything in the carry but the history of variables. To be allowed to vary,
it must be read through a component's `value`, `limit` or `value_or_nan` inside a rule, or fix a variable.
"""

import re

from spinelike._catalogue import PARAMETERS
from spinelike._data.values import Duration, Map, Series, TimePattern, Value
from spinelike._system.entities import Entity, System

_MAY_VARY = re.compile(
    r"""
    (fractional_)?demand | (unit|connection)_(capacity|availability_factor|conv_cap_to_flow)
    | (fuel|vom|fom|units_on|start_up|shut_down|curtailment|reserve_procurement|connection_flow|node_state)_cost
    | (stock|purchase|sale|emission)_price | tax_(in|out|net)_unit_flow | (node|user_constraint)_slack_penalty
    | (fix|min|max)_(ratio|units_on_coefficient)(_(in|out)_(in|out)(_(unit|connection)_flow)?)? | (unit_)?start_flow
    | (fix|initial)_(node_state|unit_flow|connection_flow|units_on)
    | node_(state_(cap|min|min_factor)|availability_factor) | frac_state_loss | self_discharge | (state|diff)_coeff
    | number_of_(units|storages|connections) | units_unavailable | minimum_operating_point
    | (ramp_up|ramp_down|start_up|shut_down)_limit | max_gradient_(up|down) | intermittent_supply | max_emission_rate
    | right_hand_side | (unit_flow|connection_flow|units_on|units_started_up|node_state|demand)_coefficient
    """,
    re.VERBOSE,
)
_MUST_NOT_VARY = re.compile(
    r"""
    model_(start|end|type) | duration_unit | roll_forward | window_duration | resolution | block_(start|end) | weight
    | has_free_start | stochastic_scenario_end | weight_relative_to_parents | cost_type_names
    | balance_type | (nodal_balance|constraint|intermittent_supply)_sense | has_state
    | is_(reserve|emission|throughput)_node | (upward|downward)_reserve | max_(stock|purchase|sale)_rate | min_unit_flow
    | online_variable_type | min_(up|down)_time | operating_points | ordered_unit_flow_op
    | connection_(type|flow_delay) | use_highest_resolution_constraint_ratio_out_in_connection_flow
    """,
    re.VERBOSE,
)


def varying_values(system: System) -> set[tuple[Entity, str]] | None:
    """The values that differ between windows. None if a window cannot be made by moving the one before it."""
    if system.stage is not None or any(system.all("stage")):
        return None
    varying = set()
    for entity_class, entities in system.entities.items():
        for entity in entities.values():
            for name, value in entity.values.items():
                parameter = PARAMETERS[entity_class][name]
                if parameter.inert or parameter.is_label:
                    continue
                if _varies(value):
                    varying.add((entity, name))
                is_known = _MAY_VARY.fullmatch(name) or (_MUST_NOT_VARY.fullmatch(name) and not _varies(value))
                if _has_months(value) or not (is_known or value == entity.defaults[name]):
                    return None
    return varying


def has_series(entity: Entity) -> bool:
    """Whether any of its values can differ between windows."""
    return any(map(_varies, entity.values.values()))


def _varies(value: Value) -> bool:
    return any(map(_varies, value)) if isinstance(value, tuple) else isinstance(value, Series | TimePattern | Map)


def _has_months(value: Value) -> bool:
    return (
        any(map(_has_months, value)) if isinstance(value, tuple) else isinstance(value, Duration) and value.months != 0
    )
