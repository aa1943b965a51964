"""What the tests that show a requirement share: their checks, and their verdict."""

from enum import StrEnum

from rexdb.errors import Invalid
from rexdb.exchange.life_cells import LARGEST_COUNT
from rexdb.figures import whole
from rexdb.i18n import _, field_name
from rexdb.studies.notes import Note
from rexdb.studies.testing.options import check_share

# A little under 1e-12, so that 1 - 1e-12 passes as it is rounded.
_LEAST_CHANCE = 0.999e-12


class Verdict(StrEnum):
    """One-sided: the requirement lies under the lower bound, between the two, or over the upper."""

    SHOWN = "shown"
    NOT_SHOWN = "not-shown"
    MISSED = "missed"


def verdict_on(required: float, upper: float | None, *, shown: bool) -> Verdict:
    if shown:
        return Verdict.SHOWN
    return Verdict.MISSED if upper is not None and upper < required else Verdict.NOT_SHOWN


def check_count(flag: str, count: int | None, least: int = 0) -> None:
    if count is not None and not least <= count <= LARGEST_COUNT:
        message = _(
            "%(name)s must be a whole number from %(least)s to %(most)s.",
            name=field_name(flag),
            least=least,
            most=whole(LARGEST_COUNT),
        )
        raise Invalid(flag, message)


def check_chance(flag: str, chance: float | None) -> None:
    check_share(flag, chance)
    if chance is not None and min(chance, 1 - chance) < _LEAST_CHANCE:
        raise Invalid(
            flag, _("%(name)s is too near 0 or 1 to compute with.", name=field_name(flag))
        )


def given(options: object, *flags: str) -> list[str]:
    return [flag for flag in flags if getattr(options, flag) not in (None, ())]


def needed_with(flag: str, other: str) -> Invalid:
    names = {"name": field_name(flag), "other": field_name(other)}
    return Invalid(flag, _("Give %(name)s too: %(other)s needs it.", **names))


def not_with(flag: str, other: str) -> Invalid:
    names = {"name": field_name(flag), "other": field_name(other)}
    return Invalid(flag, _("%(name)s does not go with %(other)s. Leave one of them out.", **names))


def not_with_file(flag: str) -> Invalid:
    message = _("The file holds the results, so leave out %(name)s.", name=field_name(flag))
    return Invalid(flag, message)


def prolonging() -> Note:
    text = _(
        "Going on until a requirement is shown gives a poor design more chances than the "
        "confidence allows. To decide as results arrive, use a sequential test."
    )
    return Note("prolonged-test", text, warning=False)
