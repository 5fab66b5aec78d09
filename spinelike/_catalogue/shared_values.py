"""The parameter that names values for others to refer to."""

from spinelike._catalogue.definitions import Family, Parameter

PARAMETERS: Family = {
    ("model",): [
        Parameter(
            "shared_values",
            "any",
            "Named values, so that one number or series can be used in several places. Give a map from names to values, such as gas_price to 48. Any parameter, or any entry of a map, can then be set to one of those names.",
        ),
    ],
}
