"""Values that are set and that no rule has used, each with the reason."""

from collections.abc import Iterator

from spinelike._catalogue import PARAMETERS
from spinelike._catalogue.definitions import of_assets
from spinelike._errors import Mistake
from spinelike._formulation.model import WindowModel
from spinelike._system.entities import Entity

_CANDIDATES = of_assets("candidate_{}s")
_TERMS_OF_INVESTING = frozenset(
    _CANDIDATES
    + of_assets(
        "{}_investment_cost",
        "{}_investment_variable_type",
        "{}_investment_tech_lifetime",
        "{}_investment_lifetime_sense",
        "{}_investment_econ_lifetime",
        "{}_depreciation_years",
        "{}_interest_rate",
        "{}_service_share",
    )
)


def unused_values(model: WindowModel) -> Iterator[Mistake]:
    # It is used once there is a solution.
    model.system.model.read.add("cost_type_names")
    for entity_class, entities in model.system.entities.items():
        for entity in entities.values():
            for name in sorted(entity.values.keys() - entity.read - _switched_off(entity)):
                parameter = PARAMETERS[entity_class][name]
                is_default = entity.values[name] == entity.defaults[name]
                if not (parameter.inert or parameter.is_label or is_default):
                    yield entity.mistake(name, f"it has no effect, as {parameter.unused_because}")
    for variable in model.variables:
        if variable.fix_parameter in variable.owner and not (variable.is_fixed_somewhere or model.is_rolling):
            siblings = (each for each in model.variables if each.owner is variable.owner)
            if not any(each.is_fixed_somewhere for each in siblings if each.fix_parameter == variable.fix_parameter):
                cause = "it has no effect, as it has no value within the horizon or just before it"
                yield variable.owner.entity.mistake(variable.fix_parameter, cause)


def _switched_off(entity: Entity) -> frozenset[str]:
    """Setting the candidates to 0 says plainly that the terms of investing are kept for later."""
    return _TERMS_OF_INVESTING if any(entity.values.get(name) == 0 for name in _CANDIDATES) else frozenset()
