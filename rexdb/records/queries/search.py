"""Matching typed words, whatever their case and accents, alike on both databases."""

import re
from collections import defaultdict
from functools import cache
from itertools import chain
from typing import Any

from sqlalchemy import ColumnElement, false, func, or_, select, union_all
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement

from rexdb.limits import NAME_CHARACTERS
from rexdb.records.models import Equipment, Installation, Position
from rexdb.text import key, loose_key, tidy

Condition = ColumnElement[bool]
Listed = type[Equipment] | type[Position]

_MOST_WORDS = 10
# Latin, Greek and Cyrillic, and the typographer's apostrophe.
_FOLDED_RANGES = (range(0x21, 0x250), range(0x370, 0x530), range(0x1E00, 0x2000), [0x2019])


def words_of(text: str) -> list[str]:
    words = tidy(text.replace("\0", " ")).split()
    return [word[:NAME_CHARACTERS] for word in words[:_MOST_WORDS]]


def ids_matching(listed: Listed, of_item: Condition, of_position: Condition) -> Condition:
    """The items, or the positions, that pass their own test or whose present partner does.

    Each table is searched on its own: joining the two first would take several times as long.
    """
    items = select(Equipment.id).where(of_item).correlate(None)
    positions = select(Position.id).where(of_position).correlate(None)
    stays = select(Installation).where(Installation.ended_at.is_(None), ~Installation.voided)
    if listed is Equipment:
        stays = stays.where(Installation.position_id.in_(positions))
        found = union_all(items, stays.with_only_columns(Installation.equipment_id).correlate(None))
    else:
        stays = stays.where(Installation.equipment_id.in_(items.where(~Equipment.voided)))
        held = stays.with_only_columns(Installation.position_id).correlate(None)
        found = union_all(positions, held)
    return listed.id.in_(found)


def mentioning(listed: Listed, words: list[str]) -> list[Condition]:
    return [ids_matching(listed, item_mentions(word), position_mentions(word)) for word in words]


def known_as(listed: Listed, text: str) -> Condition:
    """By its whole id or tag, or that of its partner."""
    whole = key(" ".join(words_of(text)))
    return ids_matching(listed, Equipment.key == whole, Position.key == whole)


def item_mentions(word: str) -> ColumnElement[bool]:
    """In its id, serial number, manufacturer or model. P101 finds P-101 too."""
    in_texts = Equipment.search_key.contains(loose_key(word), autoescape=True)
    return or_(in_texts, _without_hyphens(Equipment.key, word))


def position_mentions(word: str) -> ColumnElement[bool]:
    """In its tag or its description."""
    # No column holds the description folded, and neither database folds accents by itself.
    both = Position.tag + " " + func.coalesce(Position.description, "")
    forms = _forms()
    folded = "".join(loose_key(sign) if loose_key(sign) in forms else sign for sign in word)
    exactly = both.regexp_match(_pattern(folded))
    like = "%" + re.sub(r"[/%_]", r"/\g<0>", folded) + "%"
    in_text = _Spared(exactly, like, Position.tag, Position.description)
    return or_(_without_hyphens(Position.key, word), in_text)


def _without_hyphens(column: Any, word: str) -> ColumnElement[bool]:
    if "-" in word:
        return false()
    return func.replace(column, "-", "").contains(key(word), autoescape=True)


class _Spared(FunctionElement[bool]):
    """A regular expression's test, then a LIKE pattern that equals it on ASCII, then the texts."""

    inherit_cache = True


@compiles(_Spared, "sqlite")
def _on_sqlite(element: _Spared, compiler: SQLCompiler, **options: Any) -> str:
    # SQLite calls Python for each regular expression, and its own LIKE ignores ASCII's case.
    exactly, like, *texts = (compiler.process(each, **options) for each in element.clauses)
    plainly = " OR ".join(f"{text} LIKE {like} ESCAPE '/'" for text in texts)
    accented = " OR ".join(f"length({text}) < length(CAST({text} AS BLOB))" for text in texts)
    return f"({plainly} OR (({accented}) AND {exactly}))"


@compiles(_Spared, "postgresql")
def _on_postgresql(element: _Spared, compiler: SQLCompiler, **options: Any) -> str:
    return compiler.process(next(iter(element.clauses)), **options)


def _pattern(folded: str) -> str:
    """A regular expression that allows every form of each letter."""
    forms = _forms()

    def any_form(unit: str) -> str:
        whole = f"[{re.escape(forms.get(unit, unit))}]"
        return whole if len(unit) == 1 else f"(?:{whole}|{''.join(map(any_form, unit))})"

    return "".join(map(any_form, re.findall("oe|ss|.", folded)))  # œ and ß fold to two letters


@cache
def _forms() -> dict[str, str]:
    forms: dict[str, str] = defaultdict(str)
    for sign in map(chr, chain(*_FOLDED_RANGES)):
        if folded := loose_key(sign):
            forms[folded] += sign
    return dict(forms)
