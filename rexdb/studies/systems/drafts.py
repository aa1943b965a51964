"""A system as it is kept and edited: the mapping of its file, less its name.

Each block and group must be well formed, but they need not make a system yet. No function here
changes the draft that it is given.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from itertools import count
from typing import Any

import tomli_w

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.limits import NAME_CHARACTERS
from rexdb.stats.systems import IN, OUT
from rexdb.studies.systems.blocks import read_block, read_clock
from rexdb.studies.systems.definition import MOST_BYTES, named_entries, read_group
from rexdb.studies.systems.entries import Entries

Draft = dict[str, Any]
Part = dict[str, Any]  # a block or a group

TABLES = ("blocks", "groups")
GROUP_KINDS = ("series", "parallel", "of", "standby", "links")


def checked(mapping: object) -> Draft:
    """As JSON holds it, and small enough to be downloaded and loaded again."""
    whole = Entries(mapping)
    whole.only(("name", "top", "clock", "unit", "mission", *TABLES))
    read_clock(whole)
    whole.amount("mission")
    whole.text("name")
    whole.text("top")
    blocks, groups = (whole.table(table) for table in TABLES)
    for name in blocks.values:
        read_block(named_entries(blocks, name))
    for name in groups.values:
        entries = named_entries(groups, name)
        read_group(entries)
        if name in blocks:
            raise entries.fault(_("A block has this name too. Rename one."))
    for table in (blocks, groups):
        for name in table.values:
            table.table(name).text("label")
    draft: Draft = {name: _plain(value) for name, value in whole.values.items() if name != "name"}
    draft |= {table: draft.get(table, {}) for table in TABLES}
    if len(as_toml("x" * 4 * NAME_CHARACTERS, draft).encode()) > MOST_BYTES:
        raise Invalid("definition", _("A system's file may hold 1 MB at most."))
    return draft


def as_toml(name: str, draft: Draft) -> str:
    return tomli_w.dumps({"name": name} | draft)


def names_in(draft: Draft) -> list[str]:
    return [*draft["blocks"], *draft["groups"]]


def kind_of(group: Part) -> str:
    return next(kind for kind in GROUP_KINDS if kind in group)


def members_of(group: Part) -> list[str]:
    if "links" not in group:
        return list(group[kind_of(group)])
    named = dict.fromkeys(name for link in group["links"] for name in link)
    return [name for name in named if name not in (IN, OUT)]


def loose(draft: Draft) -> list[str]:
    """What is in no group."""
    held = {name for group in draft["groups"].values() for name in members_of(group)}
    return [name for name in names_in(draft) if name not in held]


def around(draft: Draft, name: str) -> set[str]:
    """The name itself, and each group that holds it at any depth."""
    holders: dict[str, list[str]] = {}
    for holder, group in draft["groups"].items():
        for member in members_of(group):
            holders.setdefault(member, []).append(holder)
    found, waiting = set(), [name]
    while waiting:
        if (each := waiting.pop()) not in found:
            found.add(each)
            waiting += holders.get(each, [])
    return found


def numbered(draft: Draft, stem: str) -> Iterator[str]:
    """“Pump 1”, “Pump 2” and so on, less those that are taken."""
    taken = set(names_in(draft))
    names = (f"{stem[: NAME_CHARACTERS - 6]} {number}" for number in count(1))
    return (name for name in names if name not in taken)


def free_name(draft: Draft, wanted: str) -> str:
    is_free = wanted not in names_in(draft) and len(wanted) <= NAME_CHARACTERS
    return wanted if is_free else next(numbered(draft, wanted))


def put(draft: Draft, table: str, name: str, part: Part, replacing: str | None = None) -> Draft:
    """Add a block or a group, or change the one named `replacing`, which keeps its places."""
    if name != replacing and name in names_in(draft):
        text = _("“%(name)s” already names a block or a group of this system.", name=name)
        raise Invalid("name", text)
    if replacing is None:
        return draft | {table: draft[table] | {name: part}}
    parts = dict(
        (name, part) if old == replacing else (old, it) for old, it in draft[table].items()
    )
    return redirected(draft | {table: parts}, replacing, name)


def redirected(draft: Draft, old: str, new: str) -> Draft:
    """`new` stands wherever `old` stood."""

    def swapped(each: Any) -> Any:
        if isinstance(each, list):
            return [swapped(name) for name in each]
        return new if each == old else each

    groups = {
        name: group | {kind_of(group): swapped(group[kind_of(group)])}
        for name, group in draft["groups"].items()
    }
    return draft | {"groups": groups} | ({"top": new} if draft.get("top") == old else {})


def joined(draft: Draft, holder: str, names: Iterable[str]) -> Draft:
    """With more members at the end of a group, which is no network."""
    group = draft["groups"][holder]
    return put(
        draft, "groups", holder, group | {kind_of(group): [*members_of(group), *names]}, holder
    )


def without(draft: Draft, name: str) -> Draft:
    """The members of a group stay in the system."""

    def rest(group: Part) -> Part:
        if "links" in group:
            return group | {"links": [link for link in group["links"] if name not in link]}
        return group | {kind_of(group): [each for each in members_of(group) if each != name]}

    blocks = {each: block for each, block in draft["blocks"].items() if each != name}
    groups = {each: rest(group) for each, group in draft["groups"].items() if each != name}
    kept = {key: value for key, value in draft.items() if (key, value) != ("top", name)}
    return kept | {"blocks": blocks, "groups": groups}


def with_top(before: Draft, after: Draft) -> Draft:
    """The whole system is the one thing in no group, unless something else was chosen."""
    top, outermost = after.get("top"), loose(after)
    if top in after["blocks"] and loose(before) == [top] and top in outermost and outermost[1:]:
        return {key: value for key, value in after.items() if key != "top"}  # it was merely alone
    if top in names_in(after):
        was_chosen = top == before.get("top") and top not in loose(before)
        holders = around(after, top)
        outermost = [] if was_chosen else [name for name in outermost if name in holders]
    return after | {"top": outermost[0]} if len(outermost) == 1 else after


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return value.isoformat() if isinstance(value, date) else value
