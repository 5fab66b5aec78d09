"""Turns rows and bounds into reasons, each a short clause that names an entity and a parameter."""

from collections.abc import Iterable, Iterator

from spinelike._catalogue import CLASSES
from spinelike._catalogue.algorithms import HAND_DOWNS
from spinelike._catalogue.definitions import CONNECTION_FLOWS, UNIT_FLOWS
from spinelike._explain.reasons import Members, Miss, Rank, Reason
from spinelike._explain.sources import Sources
from spinelike._explain.terms import Place, Setting, listed, number, subject, title, value_text
from spinelike._formulation.budgets import allowance_of
from spinelike._formulation.parts.network import AfterOutage
from spinelike._system.entities import Entity

# More entities or slices than this are summed up.
_MOST_NAMED = 3


class Wording:
    """With `reached`, the limits are known to be reached, not only to be involved."""

    def __init__(
        self, sources: Sources, miss: Miss | None = None, others: Iterable[Miss] = (), *, reached: bool = False
    ) -> None:
        # The demand of a balance that is missed explains nothing, unless it is too small for a surplus.
        self._unsaid = {each.row for each in others} - ({miss.row} if miss and miss.amount < 0 else set())
        self._glossary, self._sources, self._reached = sources.glossary, sources, reached
        self._focus_row = miss and miss.row
        self._focus = self._glossary.row(miss.row)[0] if miss else None

    def reasons(self, members: Members) -> list[Reason]:
        """The most telling first, and each parameter of an entity once."""
        found = sorted([*self._of_rows(members.rows), *self._of_bounds(members.bounds)], key=lambda each: each.rank)
        unique: dict[object, Reason] = {}
        for reason in found:
            unique.setdefault((reason.entity, reason.parameter or reason.text), reason)
        said, reasons = set(unique), []
        for reason in unique.values():
            new = [each for each in reason.besides if each[:2] not in said]
            said.update(each[:2] for each in new)
            owner = reason.entity.elements[0]
            texts = [
                str(each) if each.entity.elements[0] == owner else f"{_called(each.entity)}'s {each}" for each in new
            ]
            reasons.append(reason._replace(text=f"{reason.text} (with {listed(texts, 4)})") if texts else reason)
        return reasons

    def _of_rows(self, rows: list[int]) -> Iterator[Reason]:
        kinds: dict[object, dict[Entity, list[int]]] = {}
        for row in rows:
            place, origin = self._glossary.row(row)
            if origin.is_balance:
                yield from self._dead_end(row, place)
            kinds.setdefault((origin.rule, place.block.name), {}).setdefault(place.component.entity, []).append(row)
        for by_entity in kinds.values():
            place, origin = self._glossary.row(next(iter(by_entity.values()))[0])
            name = "demand" if origin.is_balance else place.block.name
            is_limit = origin.is_balance or self._glossary.side(place.block.first + place.position)[0] != "="
            having = [each for each in by_entity if name in each and (is_limit or _tells(each, name))]
            if origin.is_balance and self._focus:
                having = [entity for entity in having if entity is not self._focus.component.entity]
            if len(having) > _MOST_NAMED:
                yield self._many(having, name, by_entity[having[0]][0])
                continue
            for own in list(by_entity.values())[: 4 * _MOST_NAMED]:
                blocks: dict[int, list[int]] = {}
                for row in own:
                    blocks.setdefault(self._glossary.row(row)[0].block.first, []).append(row)
                for alike in blocks.values():
                    reasons = self._balance(alike) if origin.is_balance else self._row(alike)
                    yield from (
                        each for each in reasons if each.rank != Rank.LINK or _tells(each.entity, each.parameter)
                    )

    def _many(self, entities: list[Entity], parameter: str, row: int) -> Reason:
        place, origin = self._glossary.row(row)
        names = listed(list(dict.fromkeys(entity.elements[0] for entity in entities)))
        is_limit = self._glossary.side(row)[0] != "=" and not origin.is_balance
        text = f"{names} are at their {parameter}" if is_limit and self._reached else f"the {parameter} of {names}"
        rank = Rank.LIMIT if is_limit else Rank.DEMAND if origin.is_balance else Rank.LINK
        return Reason(rank, text, entities[0], parameter, place.time)

    def _dead_end(self, row: int, place: Place) -> Iterator[Reason]:
        node, (sign, side) = place.component, self._glossary.side(row)
        columns, coefficients, _ = self._glossary.terms(row)
        if (self._glossary.problem.lower[columns] < 0).any():
            return
        name = "it" if row == self._focus_row else f"node {node.name}"
        if not (coefficients > 0).any() and sign != "≤" and side >= 0:
            advice = "" if side else " (if it is an endless source, set its balance_type to 'none')"
            yield Reason(Rank.DEAD_END, f"nothing supplies {name}{advice}", node.entity, "balance_type", place.time)
        elif not (coefficients < 0).any() and sign != "≥" and (side < 0 or not (side or "demand" in node)):
            advice = "(to let a surplus vanish, set its nodal_balance_sense to '>=')"
            text = f"nothing takes from {name} {advice}"
            yield Reason(Rank.DEAD_END, text, node.entity, "nodal_balance_sense", place.time)

    def _balance(self, rows: list[int]) -> Iterator[Reason]:
        """What the node draws, apart from the very demand that is not met; and its losses."""
        behind = self._sources.of_row(rows[0])
        places = [self._glossary.row(row)[0] for row in rows if row not in self._unsaid]
        for setting in behind.numeric:
            if setting in behind.constant and places:
                yield self._stated(Rank.DEMAND, setting, places)
            elif setting not in behind.constant:
                yield self._stated(Rank.LINK, setting, [self._glossary.row(rows[0])[0]])

    def _row(self, rows: list[int]) -> Iterator[Reason]:
        places = [self._glossary.row(row)[0] for row in rows]
        place, is_limit = places[0], self._glossary.side(rows[0])[0] != "="
        component, name = place.component, place.block.name
        if component.entity.entity_class in HAND_DOWNS:
            stage, output, *key = component.key
            text = f"stage {stage} holds {output} of {'__'.join(key)} at {number(self._glossary.side(rows[0])[1])}"
            yield Reason(Rank.LIMIT, f"{text} at {place.when}", component.entity, "", place.time)
            return
        behind = self._sources.of_row(rows[0])
        settings = sorted(behind.numeric, key=lambda each: (isinstance(each.value, tuple), each.parameter != name))
        if name in component and all(each.parameter != name for each in settings):
            named = Setting.at(component.entity, name, place.point)
            if not isinstance(named.value, tuple):
                # A duration or a switch is the point of its row, whatever numbers are in it too.
                settings = [named, *settings]
        if component.asset is None and not CLASSES[component.entity.entity_class].dimensions:
            settings, is_limit = [each for each in settings if each.entity is component.entity], True
            if not settings:
                text = f"{_called(component.entity)} {'binds' if self._reached else 'must hold'}"
                yield Reason(Rank.LIMIT, text, component.entity, "", place.time)
        if not settings:
            return
        lead, *rest = settings
        if isinstance(component, AfterOutage):
            if name in component:
                reason = self._at_limit(lead, place) if self._reached else self._stated(Rank.LIMIT, lead, places)
                yield reason._replace(text=f"{reason.text} after the outage of {component.outage.name}")
            return
        besides = tuple(each for each in rest if not isinstance(each.value, tuple))
        if self._reached and is_limit and isinstance(lead.value, float):
            reason = self._at_limit(lead, place)
        else:
            is_link = not (is_limit or lead.varies)
            reason = self._stated(Rank.LINK if is_link else Rank.LIMIT, lead, places)
        if self._glossary.row(rows[0])[1].budget:
            reason = reason._replace(rank=Rank.BUDGET)
        yield reason._replace(text=reason.text + self._share_of_budget(rows[0]), besides=besides)

    def _share_of_budget(self, row: int) -> str:
        place, origin = self._glossary.row(row)
        if origin.budget is None:
            return ""
        point = place.position if origin.points is None else int(origin.points[place.position])
        words = allowance_of(origin.component, origin.budget).in_words(point)
        return words and f", {words}"

    def _of_bounds(self, bounds: list[tuple[int, bool]]) -> Iterator[Reason]:
        glossary = self._glossary
        by_parameter: dict[str, dict[Entity, list[Place]]] = {}
        said = set()
        for column, upper in bounds:
            place, variable = glossary.column(column)
            if parameter := glossary.bound_parameter(column, upper=upper):
                by_parameter.setdefault(parameter, {}).setdefault(place.component.entity, []).append(place)
            elif (variable, upper) not in said and (text := self._plain_bound(column, upper)):
                said.add((variable, upper))
                yield Reason(Rank.LIMIT, text, place.component.entity, "", place.time)
        for parameter, by_entity in by_parameter.items():
            entity, places = next(iter(by_entity.items()))
            if len(by_entity) > _MOST_NAMED:
                text = f"the {parameter} of {listed([each.elements[0] for each in by_entity])}"
                yield Reason(Rank.LIMIT, text, entity, parameter, places[0].time)
                continue
            for entity, places in by_entity.items():
                setting = Setting.at(entity, parameter, places[0].point)
                is_reached = self._reached and not parameter.startswith(("fix_", "initial_"))
                yield self._at_limit(setting, places[0]) if is_reached else self._stated(Rank.LIMIT, setting, places)

    def _plain_bound(self, column: int, upper: bool) -> str:
        """A bound that no one parameter sets. Nothing for one that goes without saying."""
        glossary = self._glossary
        place, variable = glossary.column(column)
        what = f"{variable.name} of {title(place.component)}"
        bound = (glossary.problem.upper if upper else glossary.problem.lower)[column]
        if glossary.is_carried(column):
            return f"an earlier window left {what} at {number(bound)}"
        if variable.name.startswith("node_state") and not upper and bound == 0:
            at = "" if self._focus and place.start == self._focus.start else f" at {place.when}"
            return f"the store {subject(place.component)} {'is empty' if self._reached else 'cannot go below 0'}{at}"
        if bound == 0 or (variable.integer and bound == 1):
            return ""
        at = "before the first step" if glossary.is_history(column) else f"at {place.when}"
        return f"{what} is at {'most' if upper else 'least'} {number(bound)} {at}"

    def _at_limit(self, setting: Setting, place: Place) -> Reason:
        text = f"{_called(setting.entity)} is at its {setting}{self._side(setting.entity)}{self._then(setting, place)}"
        return Reason(Rank.LIMIT, text, setting.entity, setting.parameter, place.time)

    def _stated(self, rank: Rank, setting: Setting, places: list[Place]) -> Reason:
        """`ccgt's fix_units_on is 1 at … and 0 at …`"""
        entity, parameter, _ = setting
        places = sorted({place.when: place for place in places}.values(), key=lambda place: place.start)
        values = [Setting.at(entity, parameter, place.point).value for place in places]
        numbers = [value for value in values if isinstance(value, float)]
        if not setting.varies:
            amounts = value_text(setting.value)
        elif len(places) == 1:
            amounts = value_text(values[0]) + self._then(setting, places[0])
        elif not numbers or (len(places) <= _MOST_NAMED and len(set(numbers)) > 1):
            amounts = listed([f"{value_text(v)} at {p.when}" for v, p in zip(values, places, strict=True)])
        else:
            span = " to ".join(dict.fromkeys([number(min(numbers)), number(max(numbers))]))
            amounts = f"{span} {'at' if len(places) == 2 else 'between'} {places[0].when} and {places[-1].when}"
        text = f"{_called(entity)}'s {parameter}{self._side(entity)} is {amounts}"
        return Reason(rank, text, entity, parameter, places[0].time)

    def _then(self, setting: Setting, place: Place) -> str:
        """The time of a value that varies, unless it is that of the missed balance."""
        is_now = self._focus is not None and self._focus.when == place.when
        return f" at {place.when}" if setting.varies and not is_now else ""

    def _side(self, entity: Entity) -> str:
        """Which flow is meant, unless it is one at the node in question."""
        if entity.entity_class not in UNIT_FLOWS + CONNECTION_FLOWS:
            return ""
        node, direction = entity.elements[1], entity.entity_class.partition("__")[2].removesuffix("_node")
        return "" if self._focus and self._focus.component.name == node else f" {direction} {node}"


def _tells(entity: Entity, parameter: str) -> bool:
    """A ratio of 1, or the option that makes a line lossless, only passes the trouble on."""
    value = entity.peek(parameter)
    return not (isinstance(value, str) or (isinstance(value, float) and value == 1))


def _called(entity: Entity) -> str:
    """Units, nodes and connections go by their names alone, and their relationships by the same."""
    if CLASSES[entity.entity_class].dimensions or entity.entity_class in ("unit", "node", "connection"):
        return entity.elements[0]
    return f"{entity.entity_class.replace('_', ' ')} {entity.name}"
