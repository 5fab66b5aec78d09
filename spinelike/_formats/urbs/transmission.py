"""Lines as connections: one for each direction, or one for both under DC power flow."""

from spinelike._formats.urbs.capacity import read_capacity
from spinelike._formats.urbs.commodities import Commodities
from spinelike._formats.urbs.sheets import Key, Row
from spinelike._formats.urbs.study import Rows, Study, unless_zero

# As urbs rounds it.
_DEGREES_IN_RADIAN = 57.2958


def add_transmission(study: Study, commodities: Commodities) -> None:
    lines = study.rows("Transmission")
    valid = {key: rows for key, rows in lines.items() if _is_valid(study, key, rows)}
    is_dc = {key: study.same(rows, "reactance", _has_reactance) for key, rows in valid.items()}
    added: dict[Key, tuple[str, str]] = {}
    for key, rows in valid.items():
        origin, destination, kind, commodity = key
        back = (destination, origin, kind, commodity)
        if lonely := rows.keys() - lines.get(back, {}).keys():
            if len(valid) == len(lines):
                cause = f"there is no row for the way back, from '{destination}' to '{origin}'"
                rows[min(lonely)].refuse("Site In", cause, "Add it: both directions have one capacity.")
            continue
        if is_dc[key] and is_dc.get(back) and key < back:
            _note_differences(rows, lines[back])
            continue
        ends = commodities.nodes[origin, commodity], commodities.nodes[destination, commodity]
        added[key] = _add(study, rows, f"{origin}-{destination}.{kind}.{commodity}", ends, is_dc[key]), ends[0]
        if back in added:
            group = study.add("investment_group", added[back][0], equal_capacity="true")
            for flow in (added[back], added[key]):
                study.dataset.add("connection__from_node__investment_group", *flow, group)
    if len({key[3] for key in valid if is_dc[key]}) > 1:
        cause = "each commodity has voltage angles of its own here, where urbs gives a site one angle"
        next(iter(lines[max(key for key in valid if is_dc[key])].values())).warn("reactance", cause)


def _is_valid(study: Study, key: Key, rows: Rows) -> bool:
    if key[0] == key[1]:
        next(iter(rows.values())).refuse("Site Out", "the line ends where it starts", "Name another site.")
        return False
    sites = [study.knows_site(rows, site, column) for site, column in zip(key, ("Site In", "Site Out"), strict=False)]
    return all(sites) and all(study.knows_commodity(rows, site, key[3]) for site in key[:2])


def _has_reactance(row: Row) -> bool:
    return row.finite("reactance", 0, default=0.0) > 0


def _add(study: Study, rows: Rows, name: str, ends: tuple[str, str], is_dc: bool) -> str:
    dataset, (origin, destination) = study.dataset, ends
    capacity = read_capacity(study, rows, "connection", "tra-block", paid=2 if is_dc else 1)
    line = study.add("connection", name, **capacity.parameters)
    cost = unless_zero(study.yearly(rows, lambda row: row.finite("var-cost")))
    dataset.add("connection__from_node", line, origin, connection_capacity=capacity.size, connection_flow_cost=cost)
    dataset.add("connection__to_node", line, destination)
    if not is_dc:
        efficiency = study.yearly(rows, lambda row: row.finite("eff", 0))
        dataset.add("connection__node__node", line, destination, origin, fix_ratio_out_in_connection_flow=efficiency)
        return line
    for row in rows.values():
        if row.finite("eff") != 1:
            row.refuse("eff", "a line with a reactance has no losses", "Write 1, or remove the reactance.")
    if len(rows) < len(study.books):
        cause = "a line with a reactance must be in every year"
        next(iter(rows.values())).refuse("reactance", cause, "Add it to the other workbooks.")
    dataset.add("connection__from_node", line, destination, connection_flow_cost=cost)
    dataset.add("connection__to_node", line, origin)
    dataset.add(
        "connection",
        line,
        connection_type="lossless_bidirectional",
        connection_reactance=study.yearly(rows, lambda row: row.positive("reactance")),
        # urbs takes the result for energy per step.
        connection_reactance_base=study.yearly(rows, lambda row: row.positive("base_voltage") ** 2 / study.step),
        max_angle_difference=study.yearly(rows, lambda row: row.positive("difflimit") / _DEGREES_IN_RADIAN),
    )
    for node in ends:
        dataset.add("node", node, has_voltage_angle="true")
    return line


def _note_differences(dropped: Rows, kept: Rows) -> None:
    """Of the two rows of a DC line, urbs reads only the one whose Site In comes later in the alphabet."""
    for year, row in dropped.items():
        for title in row.table.titles():
            if not title.lower().startswith("site") and row.text(title) != kept[year].text(title):
                row.warn(title, f"{title} was not used: as in urbs, row {kept[year].number + 1} holds for both ways")
