"""Runs the examples of a manual page, in the current folder.

- `console`: each line after `$ ` is a spinelike command, followed by what it prints, if the page shows that.
- `sql`: runs on db.sqlite. `python`: all blocks of a page share their names.
- A `text` block right after `sql` or `python` is its output. Rows are shown as the sqlite3 shell's column mode does.

In output, spacing is free, lines of dashes are left out, and `...` stands for anything.
"""

import contextlib
import io
import re
import shlex
import sqlite3

from support import cli

from spinelike._api.editor import statements

_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)


def run_page(page):
    """Returns how many blocks ran."""
    names = {"__name__": "example"}
    runners = {"console": _console, "sql": _sql, "python": lambda code: _python(code, names)}
    blocks = [block for block in _BLOCK.findall(page.read_text(encoding="utf-8")) if block[0] in runners]
    for language, code, shown in blocks:
        _compare(runners[language](code), shown)
    return len(blocks)


def _compare(printed, shown):
    printed, shown = (" ".join(re.sub(r"(?m)^[- ]+$", "", text).split()) for text in (printed, shown))
    pattern = ".*".join(re.escape(part.strip()) for part in shown.split("..."))
    assert not shown or re.fullmatch(pattern, printed), f"printed: {printed}\nshown:   {shown}"


def _console(code):
    for step in re.split(r"(?m)^\$ ", code)[1:]:
        command, _, shown = step.partition("\n")
        program, *arguments = shlex.split(command.replace("python -m spinelike.", "spinelike "), comments=True)
        assert program == "spinelike", command
        done = cli(*arguments)
        assert done.status == 0 or "error:" in shown, done.err
        _compare(done.out + re.sub(r"(?m)^\[\d.*?\] .*$", "", done.err), shown)
    return ""


def _sql(code):
    lines = []
    with contextlib.closing(sqlite3.connect("file:db.sqlite?mode=rw", uri=True, isolation_level=None)) as connection:
        for statement in statements(code):
            cursor = connection.execute(statement)
            if found := cursor.fetchall():
                lines += [[column[0] for column in cursor.description], *found]
    return "\n".join(" ".join("" if cell is None else str(cell) for cell in line) for line in lines)


def _python(code, names):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        exec(code, names)
    return out.getvalue()
