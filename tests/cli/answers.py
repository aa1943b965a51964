"""Reads what a command printed with --json."""

import json

import pytest


def parsed(result):
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout, parse_constant=pytest.fail)


def notes(document):
    return {note["code"]: note["text"] for note in document["notes"]}
