"""SQL for models of a few hours, in pieces that can be joined."""

import json


def add(view, **columns):
    values = ", ".join("'" + str(value).replace("'", "''") + "'" for value in columns.values())
    return f"INSERT INTO {view} ({', '.join(columns)}) VALUES ({values});\n"


def hour(number):
    return f"2030-01-{1 + number // 24:02}T{number % 24:02}:00:00"


def series(*values, first=0):
    return json.dumps({"type": "time_series", "data": {hour(first + i): value for i, value in enumerate(values)}})


def power(*demand, **model):
    """The model, and a node `power` with this demand in each hour."""
    horizon = add("model", name="m", model_start=hour(0), model_end=hour(len(demand)), **model)
    return horizon + add("node", name="power", demand=series(*demand))


def plant(name="ccgt", node="power", unit=None, **flow):
    return add("unit", name=name, **unit or {}) + add("unit__to_node", unit=name, node=node, **flow)


def converter(name, source, target, ratio=1, **flow):
    """A unit that takes `ratio` from the source for each 1 that it gives."""
    link = add("unit__node__node", unit=name, node1=source, node2=target, fix_ratio_in_out_unit_flow=ratio)
    return plant(name, target, **flow) + add("unit__from_node", unit=name, node=source) + link


def battery(**node):
    store = add("node", name="battery", has_state="true", **node)
    return store + converter("charger", "power", "battery") + converter("inverter", "battery", "power")


def line(name, source, target, **flow):
    return (
        add("connection", name=name, connection_type="connection_type_lossless_bidirectional")
        + add("connection__from_node", connection=name, node=source, **flow)
        + add("connection__to_node", connection=name, node=target)
    )


def two_branches():
    """The stochastic scenario `now` lasts an hour, and then `low` or `high` follows."""
    script = add("stochastic_structure", name="tree") + add(
        "model__default_stochastic_structure", model="m", stochastic_structure="tree"
    )
    member = "stochastic_structure__stochastic_scenario"
    script += add("stochastic_scenario", name="now")
    script += add(member, stochastic_structure="tree", stochastic_scenario="now", stochastic_scenario_end="1h")
    for name in ("low", "high"):
        script += add("stochastic_scenario", name=name)
        script += add(member, stochastic_structure="tree", stochastic_scenario=name, weight_relative_to_parents=0.5)
        script += add(
            "parent_stochastic_scenario__child_stochastic_scenario",
            stochastic_scenario1="now",
            stochastic_scenario2=name,
        )
    return script
