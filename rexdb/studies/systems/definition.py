"""A system as its file gives it, checked as far as it can be without the records."""

import codecs
import tomllib
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property

from rexdb.errors import Invalid
from rexdb.i18n import _
from rexdb.limits import NAME_CHARACTERS
from rexdb.stats.systems import IN, OUT, Group, Network, Standby, Structure, Vote
from rexdb.studies.systems.blocks import Block, read_block, read_clock
from rexdb.studies.systems.entries import Entries, is_name, shown
from rexdb.studies.systems.flaws import in_words

__all__ = ["MOST_BYTES", "Block", "Definition", "parse_definition", "read_definition", "read_toml"]

MOST_BYTES = 1024 * 1024
MOST_GROUPS, MOST_MEMBERS = 2000, 20_000
_GROUP_KEYS = {"series": (), "parallel": (), "of": ("k",), "standby": ("switch",), "links": ()}


@dataclass(frozen=True)
class Definition:
    """`labels` holds only those that were given."""

    top: str
    blocks: dict[str, Block]
    groups: dict[str, Group]
    labels: dict[str, str] = field(default_factory=dict)
    name: str | None = None
    clock: str | None = None
    unit: str | None = None
    mission: float | None = None

    def structure(self) -> Structure:
        return self._structure

    def explaining(self) -> AbstractContextManager[None]:
        return in_words(self.top, self.groups, self.blocks)

    @property
    def needs_records(self) -> bool:
        return any(self.blocks[name].needs_records for name in self._structure.blocks)

    @cached_property
    def _structure(self) -> Structure:
        with self.explaining():
            return Structure(self.top, self.groups, self.blocks)


def parse_definition(content: str | bytes) -> Definition:
    return read_definition(read_toml(content))


def read_toml(content: str | bytes) -> dict[str, object]:
    if len(content) > MOST_BYTES:
        raise Invalid("definition", _("A system's file may hold 1 MB at most."))
    text = content if isinstance(content, str) else _decoded(content)
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        last = f"line {text.rstrip().count(chr(10)) + 1}"
        cause = str(error).replace("end of document", last)
        raise Invalid("definition", _("This is not valid TOML: %(cause)s.", cause=cause)) from None


def read_definition(mapping: object) -> Definition:
    whole = Entries(mapping)
    whole.only(("name", "top", "clock", "unit", "mission", "blocks", "groups"))
    tables = whole.table("blocks"), whole.table("groups")
    blocks, groups = ({name: named_entries(each, name) for name in each.values} for each in tables)
    if not blocks:
        raise whole.fault(_("The system has no block. Add one."), "blocks")
    if "top" not in whole:
        text = _('Name the group that is the whole system, such as top = "all".')
        raise whole.fault(text, "top")
    clock, unit = read_clock(whole)
    definition = Definition(
        whole.names("top", [whole.values["top"]])[0],
        {name: read_block(entries) for name, entries in blocks.items()},
        {name: read_group(entries) for name, entries in groups.items()},
        {name: label for name, own in (blocks | groups).items() if (label := own.text("label"))},
        whole.text("name"),
        clock,
        unit,
        whole.amount("mission"),
    )
    members = sum(
        len(group.links if isinstance(group, Network) else group.members)
        for group in definition.groups.values()
    )
    if len(groups) > MOST_GROUPS or members > MOST_MEMBERS:
        text = _(
            "A system may have %(groups)s groups at most, with %(members)s members and links.",
            groups=MOST_GROUPS,
            members=MOST_MEMBERS,
        )
        raise whole.fault(text, "groups")
    definition.structure()
    return definition


def _decoded(content: bytes) -> str:
    marks = {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
    unmarked = {0: "utf-16-be", 1: "utf-16-le"}.get(content.find(0, 0, 2))
    encoding = marks.get(content[:2]) or unmarked or "utf-8"
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        text = _(
            "Line %(line)s is not UTF-8 text. Save the file as UTF-8.",
            line=content.count(b"\n", 0, error.start) + 1,
        )
        raise Invalid("definition", text) from None


def named_entries(tables: Entries, name: str) -> Entries:
    if not is_name(name):
        text = _(
            "“%(name)s” cannot be a name, which has 1 to %(most)s printable characters.",
            name=shown(name),
            most=NAME_CHARACTERS,
        )
        raise tables.fault(text)
    entries = tables.table(name)
    if name in (IN, OUT):
        raise entries.fault(_("“in” and “out” are the ends of a network. Choose another name."))
    return entries


def read_group(entries: Entries) -> Group:
    entries.only((*_GROUP_KEYS, "k", "switch", "label"))
    kinds = [kind for kind in _GROUP_KEYS if kind in entries]
    if len(kinds) != 1:
        raise entries.fault(_("Give exactly one of series, parallel, k with of, standby or links."))
    (kind,) = kinds
    entries.only((kind, *_GROUP_KEYS[kind], "label"))
    if kind == "links":
        return _network(entries)
    members = entries.names(kind, entries.values[kind])
    if kind == "standby":
        switch = entries.number("switch")
        return Standby(members, 1.0 if switch is None else switch)
    k = {"series": len(members), "parallel": 1}.get(kind, entries.number("k"))
    if k is None or k != int(k):
        raise entries.fault(_("“k” must be a whole number: how many members must work."), "k")
    return Vote(int(k), members)


def _network(entries: Entries) -> Network:
    links = entries.values["links"]
    if not isinstance(links, list | tuple) or not all(
        isinstance(link, list | tuple) and len(link) == 2 for link in links
    ):
        text = _('“links” must be a list of pairs, such as [["in", "a"], ["a", "out"]].')
        raise entries.fault(text, "links")
    pairs = (entries.names("links", link) for link in links)
    return Network(tuple((start, end) for start, end in pairs))
