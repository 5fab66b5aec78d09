"""The releases of urbs, in their order."""

from spinelike._errors import InputError, Mistake

Release = tuple[int, ...]

MASTER: Release = (2,)
_RELEASES: dict[str, Release] = {
    **{
        name: tuple(map(int, name.split(".")))
        for name in ("0.3", "0.4", "0.5", "0.6", "0.7", "0.7.1", "0.7.2", "0.7.3", "1.0", "1.0.1")
    },
    "master": MASTER,
}


def parse_release(text: str | None) -> Release | None:
    """urbs's tags are written both ways, v1.0 and 1.0.1."""
    if text is None:
        return None
    name = str(text).strip().lower().removeprefix("v")
    if release := _RELEASES.get(name) or _RELEASES.get(name.removesuffix(".0")):
        return release
    raise InputError(
        Mistake("--urbs-version", f"'{text}' is not a release of urbs", f"Give one of {', '.join(_RELEASES)}.")
    )
