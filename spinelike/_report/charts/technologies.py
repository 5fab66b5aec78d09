"""Capacity summed by technology, and the size of stores by their kind."""

from collections.abc import Iterator

from spinelike._report.case import Case
from spinelike._report.chart import Chart
from spinelike._report.charts.assets import Asset, Size, assets, capacity_chart, size_of
from spinelike._report.colours import ACCENT
from spinelike._report.text import plain


def summed_sizes(case: Case, noun: str, found: list[Asset]) -> dict[tuple[str, str], Size]:
    """By group and network, the largest first. Capacities in different networks, as of heat and power, never add."""
    groups = case.groups
    members: dict[tuple[str, str], list[Size]] = {}
    for asset in found:
        network = groups.network(asset.node)
        name = groups.technology(asset.name) if noun == "unit" else network
        members.setdefault((name, network), []).append(size_of(case, noun, asset))
    sizes = {
        (name, network): Size(
            name,
            f"({len(own):,}, at {plain(network)})" if noun == "unit" else f"({len(own):,})",
            case.technology_colour(name) if noun == "unit" else ACCENT,
            sum(each.existing for each in own),
            sum(each.built for each in own),
            sum(each.retired for each in own),
            all(each.is_idle for each in own),
        )
        for (name, network), own in members.items()
    }
    return dict(sorted(sizes.items(), key=lambda item: -item[1].in_service))


def named_apart(sizes: dict[tuple[str, str], Size]) -> dict[tuple[str, str], Size]:
    """A technology that is measured in several networks is named with each."""
    names = [name for name, _ in sizes]
    return {
        (name, network): size._replace(name=f"{name} ({network})") if names.count(name) > 1 else size
        for (name, network), size in sizes.items()
    }


def technology_capacity(case: Case) -> Iterator[Chart]:
    if not case.groups.is_overview:
        return
    sizes = summed_sizes(case, "unit", assets(case, "unit"))
    networks = list(dict.fromkeys(network for _, network in sizes))
    for chosen in ["", *(networks if len(networks) > 1 else ())] if sizes and case.groups.joins_units else ():
        own = {key: size for key, size in sizes.items() if key[1] == chosen} if chosen else named_apart(sizes)
        if len(own) > 1 or not chosen:
            title = "Capacity by technology" + (f" in {chosen}" if chosen else "")
            chart = Chart("technology_capacity", title, [], {}, case.groups.note, chosen, tab=chosen or "all")
            keys = {size.name: f"capacity/{name}" for (name, _), size in own.items()}
            yield capacity_chart(case, "unit", chart, "Technology", list(own.values()), keys)
    stores = assets(case, "storage")
    if len(kinds := summed_sizes(case, "storage", stores)) < len(stores):
        chart = Chart("storage_capacity", "Size of stores by kind", [], {}, "", "kinds", tab="by kind")
        yield capacity_chart(case, "storage", chart, "Kind of store", list(kinds.values()))
