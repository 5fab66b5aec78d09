"""One scenario in memory: parsed values, entities and the checks on them."""
