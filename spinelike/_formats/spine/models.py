"""Files with several models, and the blocks that older files assign to each."""

from spinelike._data.dataset import Elements
from spinelike._errors import place
from spinelike._formats.spine.alternatives import activity_of, combine, layers_of, store, switch_off
from spinelike._formats.spine.document import Document, Json, and_more

_BLOCK, _STRUCTURE = "temporal_block", "stochastic_structure"
_BENDERS = "spineopt_benders"
_LAST_VERSION_WITH_MODEL_BLOCKS = 9


def _assigned(document: Document, target: str, model: Elements | None = None) -> set[str]:
    """The blocks or structures of a model, or of any."""
    classes = (f"model__{target}", f"model__default_{target}", f"model__default_investment_{target}")
    names = {link[-1] for name in classes for link in document.entities.get(name, ()) if model in (None, link[:1])}
    members = document.members(target)
    return names.union(*(members.get(name, ()) for name in names))


def merge_benders_master(document: Document) -> None:
    """The master problem was a model of its own. Now one model of type spineopt_benders stands for both."""
    types = {model: layers_of(document, "model", model, "model_type") for model in document.entities.get("model", ())}
    masters = [model for model, layers in types.items() if _BENDERS in layers.values()]
    others = [
        model for model, layers in types.items() if model not in masters and "spineopt_other" not in layers.values()
    ]
    if not (masters and others):
        return
    master, model = min(masters), min(others)

    def model_type(own: Json, of_master: Json, active: bool | None) -> Json:
        return _BENDERS if of_master == _BENDERS and active is not False else own

    inputs = [types[model], types[master], activity_of(document, "model", master)]
    store(document, "model", model, "model_type", combine(document, inputs, model_type))
    for name in ("max_gap", "max_iterations", "min_iterations"):
        if layers := layers_of(document, "model", master, name):
            store(document, "model", model, name, layers)
    for target in (_BLOCK, _STRUCTURE):
        _take_investment_time(document, target, master, model)
    document.drop(lambda name, elements: name.split("__")[0] == "model" and elements[:1] == master)
    cause = f"it was the Benders master problem, and is merged into model '{model[0]}', of type {_BENDERS}"
    document.warn(place("model", master), cause)


def _take_investment_time(document: Document, target: str, master: Elements, model: Elements) -> None:
    """Investments keep the master's blocks or structures, and operation those of the other model."""
    of_master, of_model = _assigned(document, target, master), _assigned(document, target, model)
    default = f"model__default_investment_{target}"
    defaults = [link[-1] for link in document.entities.get(default, ()) if link[:1] == master]
    unwanted = {(default, link) for link in document.entities.get(default, ()) if defaults}
    for name, links in document.entities.items():
        if name.endswith(target) and "__" in name and not name.startswith("model"):
            own, other = (of_master, of_model) if "investment" in name else (of_model, of_master)
            served = {link[0] for link in links if link[-1] in own}
            unwanted |= {(name, link) for link in links if link[0] in served and link[-1] in other - own}
    document.drop(lambda *entity: entity in unwanted)
    for name in defaults:
        document.add(default, (*model, name))
    if document.entities.get(f"model__{target}"):
        for name in sorted(of_master):
            document.add(f"model__{target}", (*model, name))


def drop_model_links(document: Document) -> None:
    """All blocks and structures now belong to the model. Before, a block that it did not name had no slices."""
    if document.entities.get(f"model__{_BLOCK}"):
        assigned, members = _assigned(document, _BLOCK), document.members(_BLOCK)
        strays = [
            block
            for block in document.entities.get(_BLOCK, ())
            if assigned.isdisjoint([block[0], *members.get(block[0], ())])
        ]
        if document.written_for <= _LAST_VERSION_WITH_MODEL_BLOCKS:
            strays = [block for block in strays if switch_off(document, _BLOCK, block, [], lambda: True)]
            cause = f"no model__{_BLOCK} names it, so it is inactive, as it was before SpineOpt 0.7"
            fix = "Make it active in entity_alternatives if it should count."
        else:
            cause = f"no model__{_BLOCK} names it, but as in SpineOpt since 0.7 it belongs to the model all the same"
            fix = "Delete it if it is not meant to."
        if strays:
            document.warn(and_more(place(_BLOCK, strays[0]), len(strays)), cause, fix)
    for target in (_BLOCK, _STRUCTURE):
        document.drop_class(f"model__{target}")


def keep_one_model(document: Document) -> None:
    """Of several active models, SpineOpt runs the first by name."""

    def is_other(model: Elements) -> bool:
        return "spineopt_other" in layers_of(document, "model", model, "model_type").values()

    models = sorted(document.entities.get("model", ()), key=lambda model: (is_other(model), model))
    for position, model in enumerate(models[1:], 1):
        earlier = [activity_of(document, "model", each) for each in models[:position]]
        if switch_off(document, "model", model, earlier, lambda *active: any(each is not False for each in active)):
            cause = f"SpineOpt runs only the first model, so this one is inactive wherever '{models[0][0]}' takes part"
            document.warn(place("model", model), cause, "To run it, swap the two in entity_alternatives.")
