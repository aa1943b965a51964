"""Two answers side by side."""

from dataclasses import replace

from rexdb.figures import figure
from rexdb.i18n import _
from rexdb.reports.analyses.common import Json, notes_json
from rexdb.reports.layout import Cell, Column, Layout, Table, bounds_text
from rexdb.reports.systems.curves import curve_charts
from rexdb.reports.systems.for_programs import as_json, timed_json
from rexdb.reports.systems.headline import best_to_improve
from rexdb.reports.systems.layout import availability_words, bounds_caption, diagram_of, life_rows
from rexdb.reports.systems.wording import chance, chance_cell, named, title_of
from rexdb.stats import Quantity
from rexdb.studies.notes import Note, some_of
from rexdb.studies.systems import SystemResult
from rexdb.studies.systems.comparing import Comparison, compared

# As a share of the unreliability. A standby's numerical error can give a smaller change any sign.
_NEGLIGIBLE = 1e-3


def compare(before: SystemResult, after: SystemResult) -> Layout:
    pair = compared(before, after)
    sides = {_("Before"): pair.before, _("After"): pair.after}
    diagrams = [
        replace(chart, title=f"{chart.title} · {side}")
        for side, chart in zip(sides, map(diagram_of, sides.values()), strict=True)
    ]
    return Layout(
        " → ".join(dict.fromkeys(map(title_of, sides.values()))),
        _headline(pair),
        [(side, chance(each.prediction.reliability[0].value)) for side, each in sides.items()],
        [*curve_charts(sides), *diagrams],
        [_table(pair)],
        _notes(pair),
    )


def compare_json(before: SystemResult, after: SystemResult) -> Json:
    pair = compared(before, after)
    return {
        "headline": _headline(pair),
        "gain": timed_json(pair.before.times, pair.gains),
        "before": as_json(pair.before),
        "after": as_json(pair.after),
        "notes": notes_json(_notes(pair)),
    }


def _headline(pair: Comparison) -> str:
    gain, sides = pair.gains[0], (pair.before, pair.after)
    was, now = (chance(each.prediction.reliability[0].value) for each in sides)
    values = {"was": was, "now": now}
    risk = pair.before.prediction.unreliability[0].value or 0.0
    largest = max(abs(end or 0.0) for end in (gain.value, gain.lower, gain.upper))
    if not gain.value or (was == now and largest < _NEGLIGIBLE * risk):
        text = _("The change leaves the reliability at %(now)s.")
    elif gain.lower is not None and gain.upper is not None and gain.lower <= 0 <= gain.upper:
        text = _(
            "The estimate goes from %(was)s to %(now)s, but the records cannot tell which system "
            "is the better."
        )
    elif gain.value > 0:
        text = _("The change raises the reliability from %(was)s to %(now)s.")
    else:
        text = _("The change lowers the reliability from %(was)s to %(now)s.")
    sentences = [text % values]
    if timed := [each for each in sides if not each.prediction.is_timeless]:
        time = timed[-1].model.unit.of(pair.before.times[0], 6)
        sentences.append(_("The mission time is %(time)s.", time=time))
    if any(each.unwatched.times[0] for each in sides):
        sentences.append(_("This rests on ages that the records hardly cover."))
    return " ".join(sentences)


def _table(pair: Comparison) -> Table:
    sides = pair.before, pair.after
    unit = (pair.before if pair.before.model.clock else pair.after).model.unit
    timeless = all(each.prediction.is_timeless for each in sides)
    rows: list[list[Cell]] = []
    for at, (time, gain) in enumerate(zip(pair.before.times, pair.gains, strict=True)):
        name = _("Reliability") if timeless else f"R({unit.of(time, 6)})"
        cells = (
            chance_cell(each.prediction.reliability[at], bool(each.unwatched.times[at]))
            for each in sides
        )
        rows.append([name, *cells, _points(gain)])
    for (name, was), (_name, now) in () if timeless else zip(*map(life_rows, sides), strict=True):
        old, new = was.quantity.value, now.quantity.value
        ratio = f"× {figure(new / old, 3)}" if old and new else None
        rows.append([unit.heading(name), was, now, ratio])
    if any(each.availability.up for each in sides):
        rows.append([_("Availability"), *map(availability_words, sides), None])
    best = (some_of(named(each, name) for name in best_to_improve(each)) or None for each in sides)
    rows.append([_("What to improve first"), *best, None])
    columns = [Column(_("Result"), False), *map(Column, (_("Before"), _("After"), _("Change")))]
    return Table(_("Side by side"), columns, rows, bounds_caption(*sides))


def _points(gain: Quantity) -> str:
    ends = (None if end is None else 100 * end for end in (gain.value, gain.lower, gain.upper))
    points = Quantity(*ends)
    signed = "+" * ((points.value or 0) > 0) + figure(points.value, 3)
    bounds = bounds_text(points, 3)
    return _("%(change)s points", change=signed) + (f" ({bounds})" if bounds else "")


def _notes(pair: Comparison) -> list[Note]:
    before, after = pair.before.notes, pair.after.notes
    notes = [note for note in before if note in after]
    for side, own, other in ((_("Before"), before, after), (_("After"), after, before)):
        notes += [replace(n, text=f"{side} · {n.text}") for n in own if n not in other]
    return sorted(notes, key=lambda note: not note.warning)
