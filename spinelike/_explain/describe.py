"""What a name means: that of a class, a parameter, a result or a rule."""

from collections.abc import Iterable, Iterator

from spinelike._catalogue import CLASSES, PARAMETERS, RESULTS
from spinelike._catalogue.definitions import EntityClass, Parameter, Result
from spinelike._catalogue.siblings import siblings_of
from spinelike._errors import InputError, Mistake, did_you_mean
from spinelike._explain.facts import KINDS, default_of, homes, is_supported, range_of
from spinelike._explain.rule_text import lines_of, name_of, rules_naming, rules_using, wrapped
from spinelike._formats.spine.names_1_0 import CLASS_NAMES, PARAMETER_NAMES
from spinelike._formulation import rules
from spinelike._formulation.registry import Rule

# A result that is in more rules than this gets only their names.
_MOST_RULES = 3
# The classes that 1.0 did more than rename.
_CLASSES_1_0 = {new: [name] for new, name in CLASS_NAMES.items()} | {
    "node__to_unit": ["unit__from_node"],
    **{
        f"unit_flow__{target}": [f"unit__{side}__{target}" for side in ("from_node", "to_node")]
        for target in ("user_constraint", "investment_group")
    },
}


def describe(name: str) -> str:
    wanted = name.strip().lower()
    if sections := [*_ours(wanted), *_from_1_0(wanted)]:
        return "\n\n".join("\n".join(section) for section in sections)
    known = [
        *CLASSES,
        *(each for parameters in PARAMETERS.values() for each in parameters),
        *RESULTS,
        *(f"result_{each}" for each in RESULTS),
        *_CLASSES_1_0,
        *(new for _, new in PARAMETER_NAMES),
    ]
    fix = did_you_mean(wanted, known) or "For an entity of your own, use spinelike explain DB ENTITY."
    raise InputError(Mistake("", f"no class, parameter or result is called '{name}'", fix))


def _ours(name: str) -> list[Iterable[str]]:
    sections: list[Iterable[str]] = [_class(CLASSES[name])] if name in CLASSES else []
    sections += [_parameter(parameter, classes) for parameter, classes in homes(name).items()]
    if result := RESULTS.get(name.removeprefix("result_")):
        sections.append(_result(result))
    return sections or [_rule(rule, "") for rule in rules.with_equations() if name_of(rule) == name]


def _from_1_0(name: str) -> Iterator[Iterable[str]]:
    for entity_class in _CLASSES_1_0.get(name, ()):
        yield [f"SpineOpt 1.0's class {name} is {entity_class} here.", "", *_class(CLASSES[entity_class])]
    for ours in dict.fromkeys(ours for (_, new), ours in PARAMETER_NAMES.items() if new == name):
        for parameter, classes in homes(ours).items():
            yield [f"SpineOpt 1.0's {name} is {ours} here.", "", *_parameter(parameter, classes)]


def _class(entity_class: EntityClass) -> Iterator[str]:
    name = entity_class.name
    yield f"{name}: a class"
    yield from wrapped(entity_class.description, "  ")
    parameters = PARAMETERS[name].values()
    yield from _facts(
        key=", ".join(entity_class.columns),
        SpineOpt="" if entity_class.in_spineopt else "0.11 does not have it",
        parameters=", ".join(each.name for each in parameters if is_supported(each)),
        no_effect=", ".join(each.name for each in parameters if each.inert),
        rules=", ".join(name_of(rule) for rule in rules.with_equations() if name in rule.classes),
    )


def _parameter(parameter: Parameter, classes: list[str]) -> Iterator[str]:
    name = parameter.name
    yield f"{name}: a parameter of {' and '.join(classes)}"
    yield from wrapped(parameter.description, "  ")
    in_1_0 = dict.fromkeys(new for (home, new), ours in PARAMETER_NAMES.items() if ours == name and home in classes)
    prefix = f" (also with {parameter.option_prefix} in front)" if parameter.option_prefix else ""
    yield from _facts(
        value="" if parameter.kind in ("any", "option") else KINDS[parameter.kind],
        options=", ".join(parameter.options) + prefix,
        unit=parameter.unit,
        default=default_of(parameter) or ("not set" if is_supported(parameter) else ""),
        range=range_of(parameter),
        SpineOpt="; ".join(
            ["0.11 does not have it"] * (not parameter.in_spineopt) + [f"1.0 calls it {new}" for new in in_1_0]
        ),
    )
    for sibling, pair in siblings_of(name):
        yield from _facts(sibling=sibling, choosing=pair.choice)
    for rule in rules_using(name) if is_supported(parameter) else ():
        yield from ("", *_rule(rule, "  "))


def _result(result: Result) -> Iterator[str]:
    yield f"{result.name}: a result, in the view result_{result.name}"
    yield from wrapped(result.description, "  ")
    using = rules_naming(result.name)
    yield from _facts(
        key=", ".join([*result.keys, "time"]),
        unit=result.unit,
        set_by=", ".join(name for name in (f"fix_{result.name}", f"initial_{result.name}") if homes(name)),
        rules=", ".join(map(name_of, using)) if len(using) > _MOST_RULES else "",
    )
    for rule in using if len(using) <= _MOST_RULES else ():
        yield from ("", *_rule(rule, "  "))


def _rule(rule: Rule, indent: str) -> Iterator[str]:
    yield f"{indent}Rule {name_of(rule)}"
    yield from lines_of(rule, indent + "  ")


def _facts(**facts: str) -> Iterator[str]:
    for label, text in facts.items():
        first, *rest = wrapped(text, " " * 14) or [""]
        if first:
            yield from (f"  {label.replace('_', ' '):<12}{first.lstrip()}", *rest)
