import subprocess
import sys
from pathlib import Path

import click

from rexdb.cli import rexdb
from tests.support import EXAMPLES


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "rexdb", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_imports_no_heavy_library():
    imported = imported_by("--help")
    assert "click" in imported
    assert imported.isdisjoint({"pandas", "scipy", "numpy", "sqlalchemy", "flask"})


def test_a_test_that_needs_no_records_loads_no_database_library():
    pads = EXAMPLES / "testing/brake-pads.csv"
    # The help loads every method.
    for arguments in (["--help"], ["degradation", pads, "--threshold", "3", "--model", "linear"]):
        imported = imported_by("test", *arguments)
        assert "numpy" in imported
        assert "sqlalchemy" not in imported


def test_every_command_and_flag_is_documented():
    docs = "".join(
        page.read_text("utf-8") for page in (Path(__file__).parents[2] / "docs").glob("*.md")
    )
    context = click.Context(rexdb)

    def check(command, path):
        assert path in docs
        for option in command.params:
            assert not isinstance(option, click.Option) or max(option.opts, key=len) in docs
        if isinstance(command, click.Group):
            for name in command.list_commands(context):
                check(command.get_command(context, name), f"{path} {name}")

    check(rexdb, "rexdb")
