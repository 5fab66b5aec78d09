"""Views that serve as commands: inserting one row copies an entity, or adds a battery or a two-way line."""

from collections.abc import Iterator

from spinelike._store.sql import Definition, exists, is_no_name, literal, procedure, refuse
from spinelike._store.tables import ELEMENTS


def definitions() -> Iterator[Definition]:
    yield from _copy_entity()
    yield from _add_battery()
    yield from _add_line()


def _has(entity_class: str, name: str) -> str:
    return exists("_entity", f"class = {entity_class} AND name = {name}")


def _copy_entity() -> list[Definition]:
    name = "copy_entity"
    matches = [f"e.{element} = NEW.entity AND d.d{place} = NEW.class" for place, element in enumerate(ELEMENTS, 1)]
    renamed = (
        f"CASE WHEN {is_it} THEN NEW.name ELSE e.{e} END AS {e}" for is_it, e in zip(matches, ELEMENTS, strict=True)
    )
    # The entity and each relationship that names it, with the elements that its copy has.
    originals = (
        f"(SELECT e.id, e.class, {', '.join(renamed)} FROM _class_dimensions d "
        f"JOIN _entity e ON e.class = d.name WHERE {' OR '.join(matches)}) original"
    )
    pairs = f"{originals} CROSS JOIN _entity copy USING (class, {', '.join(ELEMENTS)})"
    values = f"{pairs} CROSS JOIN _value v ON v.entity_id = original.id"
    return procedure(
        name,
        ("class", "entity", "name"),
        refuse(
            f"{name}: class must be a class of objects, such as unit, node or connection",
            "NOT " + exists("_class", "name = NEW.class AND dimensions = ''"),
        ),
        refuse(f"{name}: the column entity names no entity of this class", "NOT " + _has("NEW.class", "NEW.entity")),
        refuse(f"{name}: the name of the copy is missing", is_no_name("NEW.name")),
        refuse(f"{name}: an entity of this class has that name already", _has("NEW.class", "NEW.name")),
        f"INSERT INTO _entity (class, {', '.join(ELEMENTS)}) SELECT class, {', '.join(ELEMENTS)} FROM {originals}",
        "INSERT INTO _value (entity_id, parameter, alternative_id, value) "
        f"SELECT copy.id, parameter, alternative_id, value FROM {values}",
        f"INSERT INTO _series_row SELECT w.id, r.time, r.value FROM {values} CROSS JOIN _value w "
        "ON w.entity_id = copy.id AND w.parameter = v.parameter AND w.alternative_id = v.alternative_id "
        "CROSS JOIN _series_row r ON r.value_id = v.id",
        f"INSERT INTO _activity SELECT copy.id, alternative_id, active FROM {pairs} "
        "CROSS JOIN _activity ON entity_id = original.id",
        f"INSERT INTO _group_member SELECT group_id, copy.id FROM {pairs} "
        "JOIN _group_member ON member_id = original.id "
        f"UNION SELECT copy.id, member_id FROM {pairs} JOIN _group_member ON group_id = original.id",
    )


def _insert(target: str, condition: str = "1", **columns: str) -> str:
    return f"INSERT INTO {target} ({', '.join(columns)}) SELECT {', '.join(columns.values())} WHERE {condition}"


def _given(column: str) -> str:
    """An empty cell of a CSV file is no value."""
    return f"nullif(NEW.{column}, '')"


def _number(name: str, column: str, wording: str, condition: str) -> str:
    """Refuses what is given and is no such number. Comparing text with a CAST turns it into a number if it is one."""
    number = f"CAST(NEW.{column} AS REAL)"
    is_fit = f"{number} = NEW.{column} AND {condition.format(number)}"
    return refuse(f"{name}: {column} must be {wording}", f"{_given(column)} IS NOT NULL AND NOT ({is_fit})")


def _amounts(name: str, *columns: str) -> list[str]:
    return [_number(name, column, "a number of 0 or more", "{0} >= 0") for column in columns]


def _efficiency(name: str, column: str) -> str:
    return _number(name, column, "a share above 0 and at most 1, such as 0.95", "{0} > 0 AND {0} <= 1")


def _size_or_cost(name: str, size: str) -> str:
    message = f"{name}: give {size}, or give {size}_cost to let the solver choose it"
    return refuse(message, f"coalesce({_given(size)}, {_given(size + '_cost')}) IS NULL")


def _known_node(name: str, column: str) -> str:
    message = f"{name}: the column {column} names no node that exists. Insert it into node first"
    return refuse(message, "NOT " + _has("'node'", f"NEW.{column}"))


def _if_sized(size: str, then: str, otherwise: str = "NULL") -> str:
    """A size that has a cost is for the solver to choose, in steps of 1 MW or 1 MWh."""
    return f"CASE WHEN {_given(size + '_cost')} IS NOT NULL THEN {then} ELSE {otherwise} END"


def _size_of_one(size: str) -> str:
    return _if_sized(size, "1", f"NEW.{size}")


def _candidates(noun: str, size: str, cost: str = "") -> dict[str, str]:
    return {
        f"candidate_{noun}s": _if_sized(size, f"coalesce({_given(size)}, 'inf')"),
        f"number_of_{noun}s": _if_sized(size, "0"),
        f"{noun}_investment_cost": cost or f"NEW.{size}_cost",
        f"{noun}_investment_variable_type": _if_sized(size, "'continuous'"),
    }


def _add_battery() -> list[Definition]:
    name, store, grid = "add_battery", "NEW.name", "NEW.node"
    charger, discharger = "NEW.name || '_charge'", "NEW.name || '_discharge'"
    power, is_sized = _size_of_one("power"), _if_sized("power", "1", "0")
    taken = [_has("'node'", store), _has("'unit'", charger), _has("'unit'", discharger)]
    taken.append(is_sized + " AND " + _has("'investment_group'", store))

    def converter(unit: str, source: str, target: str, efficiency: str, cost: str) -> list[str]:
        def flow(side: str, node: str) -> str:
            return _insert(f"unit__{side}", unit=unit, node=node, unit_capacity=power if node == grid else "NULL")

        ratio = f"coalesce({_given(efficiency)}, 1)"
        return [
            _insert("unit", name=unit, technology=literal("battery"), **_candidates("unit", "power", cost)),
            flow("from_node", source),
            flow("to_node", target),
            _insert("unit__node__node", unit=unit, node1=target, node2=source, fix_ratio_out_in_unit_flow=ratio),
            _insert("unit__investment_group", is_sized, unit=unit, investment_group=store),
        ]

    return procedure(
        name,
        (
            *("name", "node", "power", "energy", "charge_efficiency", "discharge_efficiency"),
            *("self_discharge", "initial_level", "power_cost", "energy_cost"),
        ),
        refuse(f"{name}: the name is missing", is_no_name(store)),
        _known_node(name, "node"),
        refuse(f"{name}: the name is taken, by a node or by a unit NAME_charge or NAME_discharge", " OR ".join(taken)),
        *_amounts(name, "power", "energy", "initial_level", "power_cost", "energy_cost"),
        *(_efficiency(name, column) for column in ("charge_efficiency", "discharge_efficiency")),
        _number(name, "self_discharge", "a share from 0 to 1", "{0} BETWEEN 0 AND 1"),
        *(_size_or_cost(name, size) for size in ("power", "energy")),
        _insert(
            "node",
            name=store,
            has_state="1",
            node_state_cap=_size_of_one("energy"),
            self_discharge="NEW.self_discharge",
            initial_node_state="NEW.initial_level",
            is_cyclic=f"CASE WHEN {_given('initial_level')} IS NULL THEN 1 END",
            **_candidates("storage", "energy"),
        ),
        # The store keeps time as the node that it serves does.
        *(
            f"INSERT INTO node__{other} (node, {other}) SELECT {store}, {other} FROM node__{other} WHERE node = {grid}"
            for other in ("temporal_block", "stochastic_structure")
        ),
        _insert("investment_group", is_sized, name=store, equal_investments="1"),
        # Both directions have one size, which is paid for once.
        *converter(charger, grid, store, "charge_efficiency", "NULL"),
        *converter(discharger, store, grid, "discharge_efficiency", "NEW.power_cost"),
    )


def _add_line() -> list[Definition]:
    name, line = "add_line", "NEW.name"
    is_lossy = f"CAST(coalesce({_given('efficiency')}, 1) AS REAL) < 1"

    def way(start: str, end: str, condition: str) -> list[str]:
        capacity = _size_of_one("capacity")
        ratio = {"fix_ratio_out_in_connection_flow": "NEW.efficiency"}
        return [
            _insert("connection__from_node", condition, connection=line, node=start, connection_capacity=capacity),
            _insert("connection__to_node", condition, connection=line, node=end),
            _insert("connection__node__node", is_lossy, connection=line, node1=end, node2=start, **ratio),
        ]

    return procedure(
        name,
        ("name", "node1", "node2", "capacity", "efficiency", "capacity_cost"),
        refuse(f"{name}: the name is missing", is_no_name(line)),
        *(_known_node(name, column) for column in ("node1", "node2")),
        refuse(f"{name}: node1 and node2 are the same node", "NEW.node1 = NEW.node2"),
        refuse(f"{name}: a connection has this name already", _has("'connection'", line)),
        *_amounts(name, "capacity", "capacity_cost"),
        _efficiency(name, "efficiency"),
        _size_or_cost(name, "capacity"),
        _insert(
            "connection",
            name=line,
            connection_type=f"CASE WHEN NOT {is_lossy} THEN 'lossless_bidirectional' END",
            **_candidates("connection", "capacity"),
        ),
        *way("NEW.node1", "NEW.node2", "1"),
        # That type of connection brings its own way back.
        *way("NEW.node2", "NEW.node1", is_lossy),
    )
