"""Messages end with the command's word for a way out, in brackets. Only a terminal can use it."""

import re
from dataclasses import replace

from rexdb.reports.layout import Layout

# Named one by one, since a user's own text may hold brackets too.
_HINT = re.compile(
    r" \((?:fit --by|regress|mle|records_from|records_until"
    r"|--(?:as-found|by|dist|from-age|map|on|reference|shape|skip|unbiased)(?: [\w=-]+)?)\)"
)


def without_hints(text: str) -> str:
    return _HINT.sub("", text)


def layout_without_hints(layout: Layout) -> Layout:
    return replace(
        layout,
        headline=without_hints(layout.headline),
        notes=[replace(note, text=without_hints(note.text)) for note in layout.notes],
        tables=[replace(each, caption=without_hints(each.caption)) for each in layout.tables],
        sections=[layout_without_hints(section) for section in layout.sections],
    )
