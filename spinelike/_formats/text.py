"""The one place that turns a file's bytes into text."""

import codecs
from contextlib import suppress
from pathlib import Path

from spinelike._errors import InputError, Mistake
from spinelike._limits import require_within

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 4096
_CODE_PAGES = "cp1252 for Western Europe, cp1250 for Central Europe, cp1251 for Cyrillic, cp932 for Japanese"


def read_bytes(path: str | Path) -> bytes:
    """A file's content, if it is within the size limit."""
    try:
        require_within("file_mb", Path(path).stat().st_size / 1e6, str(path))
        if not Path(path).is_file():
            raise InputError(Mistake(str(path), "this is not a file", "Give the path of a file."))
        return Path(path).read_bytes()
    except OSError as error:
        cause = f"the file cannot be read ({error.strerror})"
        raise InputError(Mistake(str(path), cause, "Check its path, and that no program has locked it.")) from None


def _evident_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of commas, digits and line ends."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE_BYTES]
    zeros = [sample[position::4].count(0) / max(len(sample[position::4]), 1) for position in range(4)]
    if zeros[3] == 1 and zeros[2] > 0.5:
        return "utf-32-le"
    if zeros[0] == 1 and zeros[1] > 0.5:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 0.2 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def overruled_encoding(path: Path, head: bytes, encoding: str) -> list[Mistake]:
    """A warning if the file shows its own encoding, and the flag names another."""
    if (evident := _evident_encoding(head)) is None:
        return []
    with suppress(LookupError, ValueError):
        if codecs.lookup(encoding).name.startswith(evident[:6]):
            return []
    cause = f"--encoding {encoding} had no effect, because the file shows that it is {evident.upper()}"
    return [Mistake(str(path), cause, "Leave it out.")]


def _undecodable(path: str | Path, error: UnicodeDecodeError, chosen: bool) -> InputError:
    before = error.object[: error.start].decode(error.encoding if chosen else "utf-8", "replace")
    where = f"{path}, line {before.count(chr(10)) + 1}"
    if chosen:
        return InputError(Mistake(where, "the text is not valid in its encoding", "Save the file as UTF-8."))
    nearby = error.object[max(error.start - 12, 0) : error.end + 12].decode("cp1252", "replace")
    cause = f"the text is not UTF-8, and the file does not say its encoding (as cp1252 it reads {nearby!r})"
    return InputError(Mistake(where, cause, f"Save it as UTF-8, or give --encoding: {_CODE_PAGES}."))


def read_text(path: str | Path, encoding: str | None = None) -> str:
    """A text file's content. `encoding` serves files that do not show theirs; a code page is never guessed."""
    content = read_bytes(path)
    chosen = _evident_encoding(content) or encoding
    try:
        text = content.decode(chosen or "utf-8")
    except UnicodeDecodeError as error:
        raise _undecodable(path, error, chosen is not None) from None
    except (LookupError, ValueError):
        raise InputError(Mistake("--encoding", f"{encoding!r} is not an encoding", f"Try {_CODE_PAGES}.")) from None
    # Old Windows programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(Mistake(str(path), "this is not a text file", "Save it as UTF-8 text."))
    return text
