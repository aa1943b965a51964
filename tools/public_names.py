"""Add today's public names to tests/releases/public.txt, where a test keeps them from going.

    python tools/public_names.py

Run it for each release. It never drops a line.
"""

import inspect
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from flask import Flask

from rexdb.cli import rexdb
from rexdb.records.database import Database
from rexdb.records.operations import FIELDS
from rexdb.web import create_app

RELEASED = Path(__file__).resolve().parent.parent / "tests" / "releases" / "public.txt"
MODULES = ("rexdb.stats", "rexdb.stats.systems")


def offered(app: Flask) -> set[str]:
    imported = {f"import {kind} {field.name}" for kind in FIELDS for field in FIELDS[kind]}
    return {*_commands(rexdb, "rexdb"), *_routes(app), *_library(), *imported}


def released() -> set[str]:
    return set(RELEASED.read_text("utf-8").splitlines())


def _commands(command: click.Command, path: str) -> Iterator[str]:
    yield path
    for option in command.params:
        for flag in (*option.opts, *option.secondary_opts):
            name = flag if isinstance(option, click.Option) else flag.upper()
            yield f"{path} {name}"
            yield from (f"{path} {name}={each}" for each in getattr(option.type, "choices", ()))
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            if inner := command.get_command(context, name):
                yield from _commands(inner, f"{path} {name}")


def _routes(app: Flask) -> Iterator[str]:
    for rule in app.url_map.iter_rules():
        address = re.sub("<[^>]*>", "*", rule.rule)
        yield from (f"{verb} {address}" for verb in (rule.methods or set()) - {"HEAD", "OPTIONS"})


def _library() -> Iterator[str]:
    for module in map(import_module, MODULES):
        for name in module.__all__:
            yield from _names_in(f"{module.__name__}.{name}", getattr(module, name))


def _names_in(path: str, value: object) -> Iterator[str]:
    yield path
    if inspect.isclass(value):
        if is_dataclass(value):
            yield from (f"{path}.{each.name}" for each in fields(value) if each.name[0] != "_")
        own = (base for base in value.__mro__ if base.__module__.startswith("rexdb."))
        for name in {name for base in own for name in vars(base)}:
            if not name.startswith("_"):
                yield from _names_in(f"{path}.{name}", inspect.getattr_static(value, name))
    if inspect.isfunction(value) or (inspect.isclass(value) and is_dataclass(value)):
        for place, (name, argument) in enumerate(inspect.signature(value).parameters.items()):
            if name != "self" and not name.startswith("_"):
                yield f"{path}({name})"
                if argument.kind == argument.POSITIONAL_OR_KEYWORD:
                    yield f"{path}({name}) at {place}"
                if argument.default is not argument.empty:
                    yield f"{path}({name}) optional"


if __name__ == "__main__":
    RELEASED.touch()
    with TemporaryDirectory() as folder, Database.create(Path(folder, "new")) as database:
        names = released() | offered(create_app(database))
    RELEASED.write_text("".join(f"{name}\n" for name in sorted(names)), "utf-8", newline="\n")
