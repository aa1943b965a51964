"""The warnings that several analyses give of a fitted law."""

from collections.abc import Iterator

from rexdb.figures import whole
from rexdb.i18n import _
from rexdb.stats import WatchedAges
from rexdb.studies.notes import Note, Unit

_FAILURES_PER_PARAMETER = 5


def no_failure_note() -> Note:
    text = _("With no failure there is no estimate, only a one-sided lower bound on life.")
    return Note("one-sided", text)


def extrapolation_note(watched: WatchedAges, unit: Unit, warning: bool = True) -> Note:
    text = _(
        "Units were well watched only between the ages of %(first)s and %(last)s. The figures "
        "marked as extrapolated rest on other ages, so on the law and not on the records.",
        first=unit.of(watched.first),
        last=unit.of(watched.last),
    )
    return Note("extrapolated", text, warning)


def too_many_parameters(failures: int, parameters: int) -> Iterator[Note]:
    if failures < _FAILURES_PER_PARAMETER * parameters:
        text = _(
            "There are few failures (%(failures)s) for the number of parameters (%(parameters)s), "
            "so the bounds may be too narrow and the p-values too small.",
            failures=whole(failures),
            parameters=parameters,
        )
        yield Note("few-failures", text)
