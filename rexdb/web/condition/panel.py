"""What an item's page says of its condition."""

from dataclasses import dataclass

from rexdb.errors import Refusal
from rexdb.figures import percent
from rexdb.records.models import Equipment
from rexdb.reports.condition import threshold_words, why_no_life
from rexdb.reports.testing.degradation import outlook
from rexdb.studies.condition import Condition, item_conditions
from rexdb.studies.notes import Note
from rexdb.studies.testing.unit_paths import Status
from rexdb.web.context import catalogue, read_session

# The sentence itself says what these do.
_SAID = {"never-reaches", "trend-unsure", "too-few-readings", "no-bounds", "unknown-age"}


@dataclass(frozen=True)
class Outlook:
    condition: Condition
    sentence: str
    threshold: str = ""
    confidence: str = ""
    urgent: bool = False
    warnings: tuple[Note, ...] = ()


def outlooks(item: Equipment) -> list[Outlook]:
    conditions = item_conditions(read_session(), catalogue().class_by_id[item.class_id], item.id)
    return [_outlook(each) for each in conditions if not each.indicator.retired]


def _outlook(condition: Condition) -> Outlook:
    try:
        result = condition.analysed()
    except Refusal as refusal:  # an indicator's settings must not close the item's page
        return Outlook(condition, str(refusal))
    if result is None:
        return Outlook(condition, why_no_life(condition), warnings=condition.paths.notes)
    [path] = result.units
    return Outlook(
        condition,
        outlook(path, result.unit),
        threshold_words(result, condition.indicator.unit),
        percent(result.options.confidence),
        path.status in (Status.PAST, Status.HEADING) and path.remaining.value == 0,
        tuple(note for note in result.notes if note.warning and note.code not in _SAID),
    )
