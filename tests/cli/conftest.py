from pathlib import Path

import pytest


@pytest.fixture
def on_file(command):
    """Runs an analysis on a file with this text."""

    def run(text, name, *options):
        Path("lives.csv").write_text(text.replace(" ", "\n"), encoding="utf-8")
        return command(name, "lives.csv", *options)

    return run
