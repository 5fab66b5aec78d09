"""The parameter that names values for others to refer to."""

from spinelike._catalogue.definitions import Family, Parameter

PARAMETERS: Family = {
    ("model",): [
        Parameter(
            "shared_values",
            "any",
            "A map from names to values of any type. Any other value, or a leaf of a map, can then be given as one of those names.",
        ),
    ],
}
