"""Which alternatives a run sees. In Spine, Base is an alternative like any other, and a run needs no scenario."""

from collections import defaultdict

from spinelike._data.dataset import BASE, ValueKey
from spinelike._formats.spine.alternatives import put_base_first, top_alternative
from spinelike._formats.spine.document import Document, and_more, place_of


def _with_values(document: Document) -> set[str]:
    return {key.alternative for key in document.values if key.entity_class != "output"}


def mixed_alternatives(document: Document) -> list[str]:
    """What SpineOpt sees of a study without scenarios: all alternatives, of which the last by name wins.

    A file without a model, or one that is added to a model, is a part of a study and leaves Base as it is.
    """
    existing = document.existing
    if document.scenarios or existing.scenarios or existing.entities.get("model") or not document.entities.get("model"):
        return []
    names = _with_values(document) | {key.alternative for key in existing.values}
    return sorted(names | {BASE}) if names - {BASE} else []


def note_unused(document: Document, mixed: list[str]) -> None:
    scenarios = document.existing.scenarios | document.scenarios
    unused = document.alternatives.keys() - {BASE, *mixed}.union(*scenarios.values())
    # The scenarios of a part of a study may be in a file that is still to come.
    if scenarios or document.known("model"):
        document.unused = unused
    for name in sorted(unused & _with_values(document)):
        cause = "it is in no scenario, so no run uses its values"
        document.warn(f"alternative '{name}'", cause, "To use it, add it to scenario_alternatives.")


def mix_into_base(document: Document, mixed: list[str]) -> None:
    if not mixed:
        return
    others = ", ".join(name for name in mixed if name != BASE)
    cause = f"the file has no scenario, so as in SpineOpt it uses all alternatives: {others}"
    document.warn(f"scenario '{BASE}'", cause, "To leave one out, delete its row from scenario_alternatives.")
    _warn_of_rivals(document)
    document.alternatives.update(dict.fromkeys(mixed))
    for scenario, ranked in {BASE: [], **document.scenarios}.items():
        document.scenarios[scenario] = [*mixed, *(name for name in ranked if name != BASE)]
    put_base_first(document)
    # Without a scenario Spine filters no entity.
    for entity in [key[:2] for key, active in document.activity.items() if key[2] in mixed and not active]:
        document.activity[*entity, top_alternative(document, BASE)] = True


def _warn_of_rivals(document: Document) -> None:
    setters: dict[ValueKey, list[str]] = defaultdict(list)
    for key in document.values:
        setters[key._replace(alternative=BASE)].append(key.alternative)
    if contested := [key for key, names in setters.items() if len(names) > 1]:
        names = sorted(setters[contested[0]])
        cause = f"{' and '.join(names)} each set it; as in SpineOpt the last by name wins, which is {names[-1]}"
        document.warn(and_more(place_of(contested[0]), len(contested)), cause, "Define a scenario to choose.")


def hide_unlisted_base(document: Document) -> None:
    """Base lies under all here, so a scenario that does not list it gets a top alternative that unsets its values."""
    in_base = [key for key in document.values if key.alternative == BASE and key.entity_class != "output"]
    dated = {key.alternative for key in document.keys_of("model", "model_start", "model_end")}
    for scenario, ranked in list(document.scenarios.items()):
        if BASE in ranked:
            continue
        if dated.isdisjoint(ranked):
            # It has no horizon of its own, so it cannot be meant to stand alone.
            if in_base:
                cause = (
                    "it does not list Base, so SpineOpt leaves Base's values out; "
                    "here they apply unless one of its alternatives overrides them"
                )
                fix = "Move those that it should not see into another alternative."
                document.warn(f"scenario '{scenario}'", cause, fix)
            continue
        for key in in_base:
            if not any(key._replace(alternative=name) in document.values for name in ranked):
                document.values[key._replace(alternative=top_alternative(document, scenario))] = None
        for entity_class, elements, alternative in list(document.activity):
            if alternative == BASE and not any((entity_class, elements, name) in document.activity for name in ranked):
                by_default = entity_class not in document.inactive_by_default
                if document.activity[entity_class, elements, BASE] != by_default:
                    document.activity[entity_class, elements, top_alternative(document, scenario)] = by_default
