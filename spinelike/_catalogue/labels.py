"""Parameters that describe an entity, and change no equation."""

from spinelike._catalogue.definitions import Family, Range, added

PARAMETERS: Family = {
    ("unit",): [
        added(
            "technology",
            "text",
            "The kind of plant, such as 'solar', by which the report groups units. It changes no equation.",
            is_label=True,
        ),
        added(
            "deleted_input",
            "text",
            "Set automatically to the node's name when the node of a unit's last input is deleted. A solve then warns that the unit produces without any input. Clear it if the unit needs no input.",
            is_label=True,
        ),
    ],
    ("node",): [
        added(
            name,
            "constant",
            f"The node's place on the report's map, {direction}. It changes no equation.",
            "degrees",
            range=Range(-most, most),
            is_label=True,
        )
        for name, direction, most in (("latitude", "north of the equator", 90), ("longitude", "east of Greenwich", 180))
    ],
}
