"""Runs the migrations: for the store inside its transaction, and for the alembic command on the file that it names."""

from pathlib import Path

from alembic import command, context
from alembic.util import CommandError
from sqlalchemy import Connection, make_url

from spinelike._errors import InputError
from spinelike._store import files, tables
from spinelike._store.connection import transaction


def _run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=tables.metadata, transactional_ddl=True)
    with context.begin_transaction():
        context.run_migrations()


def _run_command() -> None:
    """The views must be dropped before a table changes and created again after, so the store does an upgrade."""
    url = make_url(context.config.get_main_option("sqlalchemy.url", "sqlite://"))
    path = Path(context.get_x_argument(as_dictionary=True).get("db") or url.database or "db.sqlite")
    if context.is_offline_mode():
        raise CommandError("--sql is not supported, as the migrations read the database.")
    try:
        target = context.get_revision_argument()
    except KeyError:
        # A command that only looks, such as `alembic current`.
        with transaction(path, write=False) as connection:
            return _run(connection)
    is_stamp = context.config.cmd_opts and context.config.cmd_opts.cmd[0] is command.stamp
    if is_stamp or target != tables.REVISION:
        raise CommandError("A database can only be upgraded to head. An earlier format is in the upgrade's backup.")
    if files.is_vacant(path):
        with files.creating(path, _run):
            done = f"Created {path}."
    else:
        backup = files.upgrade(path, _run)
        done = f"Upgraded {path}. The backup is {backup}." if backup else f"{path} is up to date."
    return context.config.print_stdout("%s", done)


if "connection" in context.config.attributes:
    _run(context.config.attributes["connection"])
else:
    try:
        _run_command()
    except InputError as error:
        raise CommandError(str(error)) from None
