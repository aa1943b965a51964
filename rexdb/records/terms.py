"""Codes with labels, and finding one from whatever someone typed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Generic, TypeVar

from rexdb.errors import Invalid
from rexdb.i18n import _, field_name, language
from rexdb.text import key, loose_key

_MOST_LISTED = 25


@dataclass(frozen=True, eq=False)
class Term:
    code: str
    label_en: str | None = None
    label_fr: str | None = None
    aliases: tuple[str, ...] = ()
    id: int = 0
    retired: bool = False
    on_demand: bool = False

    @property
    def label(self) -> str:
        wanted = self.label_fr if language() == "fr" else self.label_en
        return wanted or self.label_en or self.label_fr or self.code


T = TypeVar("T", bound=Term)


class Terms(Generic[T]):
    """A list of terms, in the catalogue's order."""

    def __init__(self, terms: Iterable[T] = ()) -> None:
        self._by_key: dict[str, T] = {}
        self._by_spelling: dict[str, set[T]] | None = None
        self._awaiting_index: list[T] = []  # with those whose code a later term took
        self._found: dict[str, T] = {}
        for term in terms:
            self.add(term)

    def __iter__(self) -> Iterator[T]:
        return iter(self._by_key.values())

    def __len__(self) -> int:
        return len(self._by_key)

    def __getitem__(self, code: str) -> T:
        return self._by_key[key(code)]

    def __contains__(self, code: str) -> bool:
        return key(code) in self._by_key

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(term.code for term in self)

    @property
    def active(self) -> list[T]:
        return [term for term in self if not term.retired]

    def add(self, term: T) -> None:
        self._by_key[key(term.code)] = term
        if self._by_spelling is None:
            self._awaiting_index.append(term)
        else:
            _index(self._by_spelling, term)
        self._found.clear()

    def remove(self, term: T) -> None:
        del self._by_key[key(term.code)]
        for spelling in _spellings(term):
            self._spelt()[spelling].discard(term)
        self._found.clear()

    def matches(self, typed: str) -> list[T]:
        """The term with this code; failing that, those with this label or these digits."""
        if term := self._by_key.get(key(typed)):
            return [term]
        return sorted(self._spelt().get(loose_key(typed), ()), key=lambda term: term.code)

    def _spelt(self) -> dict[str, set[T]]:
        # Every request reads the whole catalogue, and few search a list by label.
        if self._by_spelling is None:
            by_spelling: dict[str, set[T]] = {}
            for term in self._awaiting_index:
                _index(by_spelling, term)
            self._by_spelling = by_spelling
        return self._by_spelling

    def find(self, typed: str) -> T | None:
        if typed not in self._found:
            matches = self.matches(typed)
            if len(matches) != 1:
                return None
            self._found[typed] = matches[0]
        return self._found[typed]

    def require(self, typed: str, field: str, hint: str = "") -> T:
        """The term meant, or a refusal that lists what is known."""
        if term := self.find(typed):
            return term
        if matches := self.matches(typed):
            message = _(
                "“%(typed)s” could mean any of %(codes)s for %(field)s. Give the code.",
                typed=typed,
                codes=", ".join(term.code for term in matches),
                field=field_name(field),
            )
            raise Invalid(field, message)
        unknown = _("“%(typed)s” is not a known %(field)s.", typed=typed, field=field_name(field))
        raise Invalid(field, " ".join(filter(None, [unknown, self._offer(typed), hint])))

    def _offer(self, typed: str) -> str:
        if not self:
            return _("The list is empty.")
        if len(self) <= _MOST_LISTED:
            return _("Known: %(codes)s.", codes=", ".join(self.codes))
        # Comparing with a huge list, for every bad row of a file, would take hours.
        nearest = get_close_matches(key(typed), self._by_key) if len(self) <= 200 else []
        codes = ", ".join(self._by_key[near].code for near in nearest)
        return _("Nearest: %(codes)s.", codes=codes) if nearest else ""


def _index(by_spelling: dict[str, set[T]], term: T) -> None:
    for spelling in _spellings(term):
        by_spelling.setdefault(spelling, set()).add(term)


def _spellings(term: Term) -> set[str]:
    words = (term.code, term.label_en, term.label_fr, *term.aliases)
    spellings = {loose_key(word) for word in words if word}
    if term.code.isdigit():  # a spreadsheet drops leading zeros
        digits = term.code
        while len(digits) > 1 and digits.startswith("0"):
            digits = digits[1:]
            spellings.add(digits)
    return spellings
