"""Lines as connections: one for each direction, or one for both under DC power flow."""

from spinelike._formats.urbs.capacity import read_capacity
from spinelike._formats.urbs.commodities import Commodities
from spinelike._formats.urbs.sheets import Key, Row
from spinelike._formats.urbs.translation import Rows, Translation, unless_zero

# As urbs rounds it.
_DEGREES_IN_RADIAN = 57.2958


def add_transmission(translation: Translation, commodities: Commodities) -> None:
    lines = translation.rows("Transmission")
    valid = {key: rows for key, rows in lines.items() if _is_valid(translation, commodities, key, rows)}
    is_dc = {key: translation.same(rows, "reactance", _has_reactance) for key, rows in valid.items()}
    added: dict[Key, tuple[str, str]] = {}
    for key, rows in valid.items():
        origin, destination, kind, commodity = key
        back = (destination, origin, kind, commodity)
        if lonely := rows.keys() - lines.get(back, {}).keys():
            if len(valid) == len(lines):
                cause = f"there is no row for the way back, from '{destination}' to '{origin}'"
                rows[min(lonely)].refuse("Site In", cause, "Add that row, as the two directions share one capacity.")
            continue
        if is_dc[key] and is_dc.get(back) and key < back:
            _note_differences(rows, lines[back])
            continue
        ends = commodities.nodes[origin, commodity], commodities.nodes[destination, commodity]
        added[key] = _add(translation, rows, f"{origin}-{destination}.{kind}.{commodity}", ends, is_dc[key]), ends[0]
        if back in added:
            group = translation.add("investment_group", added[back][0], equal_capacity="true")
            for flow in (added[back], added[key]):
                translation.dataset.add("connection__from_node__investment_group", *flow, group)
    if len({key[3] for key in valid if is_dc[key]}) > 1:
        cause = "each commodity has voltage angles of its own here, where urbs gives a site one angle"
        next(iter(lines[max(key for key in valid if is_dc[key])].values())).warn("reactance", cause)


def _is_valid(translation: Translation, commodities: Commodities, key: Key, rows: Rows) -> bool:
    if key[0] == key[1]:
        next(iter(rows.values())).refuse("Site Out", "the line ends where it starts", "Name another site.")
        return False
    sites = [
        translation.knows_site(rows, site, column) for site, column in zip(key, ("Site In", "Site Out"), strict=False)
    ]
    return all(sites) and all(commodities.node(rows, site, key[3]) for site in key[:2])


def _has_reactance(row: Row) -> bool:
    return row.finite("reactance", 0, default=0.0) > 0 or _admittance(row) > 0


def _admittance(row: Row) -> float:
    """What urbs had in place of reactance and base_voltage for some weeks of 2019."""
    if "reactance" in row.table:
        return 0.0
    return max(row.finite("admittance", default=0.0), -row.finite("susceptance", default=0.0), 0.0)


def _power_flow_terms(row: Row) -> tuple[float, float, float | None]:
    """The reactance, its base, and the largest angle."""
    if admittance := _admittance(row):
        return 1 / admittance, 1.0, row.optional("difflimit", 0)
    return row.positive("reactance"), row.positive("base_voltage") ** 2, row.positive("difflimit") / _DEGREES_IN_RADIAN


def _add(translation: Translation, rows: Rows, name: str, ends: tuple[str, str], is_dc: bool) -> str:
    dataset, (origin, destination) = translation.dataset, ends
    capacity = read_capacity(translation, rows, "connection", "tra-block", paid=2 if is_dc else 1)
    line = translation.add("connection", name, **capacity.parameters)
    cost = unless_zero(translation.yearly(rows, lambda row: row.finite("var-cost")))
    dataset.add("connection__from_node", line, origin, connection_capacity=capacity.size, connection_flow_cost=cost)
    dataset.add("connection__to_node", line, destination)
    if not is_dc:
        efficiency = translation.yearly(rows, lambda row: row.finite("eff", 0))
        dataset.add("connection__node__node", line, destination, origin, fix_ratio_out_in_connection_flow=efficiency)
        return line
    for row in rows.values():
        if row.finite("eff") != 1 and _admittance(row):
            row.warn("eff", "eff was not used, as in urbs: a line under DC power flow has no losses")
        elif row.finite("eff") != 1:
            row.refuse("eff", "a line with a reactance has no losses", "Write 1, or remove the reactance.")
    if len(rows) < len(translation.books):
        cause = "a line with a reactance must be in every year"
        next(iter(rows.values())).refuse("reactance", cause, "Add it to the other workbooks.")
    dataset.add("connection__from_node", line, destination, connection_flow_cost=cost)
    dataset.add("connection__to_node", line, origin)
    dataset.add(
        "connection",
        line,
        connection_type="lossless_bidirectional",
        connection_reactance=translation.yearly(rows, lambda row: _power_flow_terms(row)[0]),
        # urbs takes the result for energy per step.
        connection_reactance_base=translation.yearly(rows, lambda row: _power_flow_terms(row)[1] / translation.step),
        max_angle_difference=translation.limit(rows, lambda row: _power_flow_terms(row)[2]),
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
