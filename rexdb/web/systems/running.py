"""From a saved system and a URL's choices to its prediction, on today's records."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from flask import request, url_for

from rexdb.errors import Invalid, Refusal
from rexdb.i18n import _
from rexdb.studies.notes import some_of
from rexdb.studies.population import CALENDAR, Population
from rexdb.studies.systems import SystemOptions, SystemResult, check_work, drafts, read_definition
from rexdb.studies.systems.definition import Definition
from rexdb.studies.systems.drafts import Draft
from rexdb.studies.systems.positions import installed_at, population_of
from rexdb.studies.systems.saved_study import asked_by
from rexdb.web.context import catalogue, read_session
from rexdb.web.language import lazy_gettext
from rexdb.web.studies.forms import WHERE, NumbersField
from rexdb.web.systems.forms import BlamingByKey


class TimeForm(BlamingByKey):
    class Meta:
        csrf = False  # it only reads

    at = NumbersField(lazy_gettext("Reliability after"))

    def options(self) -> SystemOptions:
        if self.at.process_errors:
            raise Invalid("at", self.at.process_errors[0])
        return SystemOptions(at=self.at.numbers)


def asked_options() -> SystemOptions:
    return TimeForm(formdata=request.args).options()


def finished(name: str, draft: Draft) -> Definition:
    """Or a refusal that says what it lacks."""
    if draft["blocks"] and "top" not in draft:
        text = _(
            "Nothing joins these into one system yet: %(names)s. Add a group that holds them.",
            names=some_of(drafts.loose(draft) or drafts.names_in(draft)),
        )
        raise Invalid("top", text)
    definition = read_definition({"name": name} | draft)
    check_work(definition)
    return definition


def predicted(options: SystemOptions, name: str, *versions: Draft) -> list[SystemResult]:
    return options.run_all([finished(name, draft) for draft in versions], read_session())


def origins(draft: Draft) -> dict[str, list[tuple[str, str]]]:
    """For each block, the words and address of the pages that show where its figures come from."""
    found: dict[str, list[tuple[str, str]]] = {}
    for name, part in draft["blocks"].items():
        found[name] = []
        with suppress(Refusal):  # the prediction says what is wrong
            found[name] += _origins(name, part)
    return found


def _origins(name: str, part: Any) -> Iterator[tuple[str, str]]:
    block = read_definition({"top": name, "blocks": {name: part}}).blocks[name]
    population, law = block.population, block.distribution or "weibull"
    if block.position:
        held = installed_at(read_session(), block.position, block.site)
        yield _("See the position"), url_for("positions.show", position_id=held.position.id)
        population = population_of(catalogue(), held.item, population)
    elif block.study:
        asked = asked_by(read_session(), block.study, block.distribution)
        population, law = asked.population, asked.options.distributions[0]
    if population:
        yield _("Study its population"), _study_url(population, law)


def _study_url(population: Population, law: str) -> str:
    meter = catalogue().shared["meter"].find(population.clock)
    on_calendar = population.clock == CALENDAR or meter is None
    pairs = [
        ("class", population.class_code),
        ("age", population.unit or "hours" if on_calendar else f"meter.{meter and meter.code}"),
        *((WHERE + name, value) for name, value in population.where),
        *(("site", each) for each in population.sites),
        *(("mode", each) for each in population.modes),
        *(("severity", each) for each in population.severities),
        ("part", population.part),
        ("from", population.start and f"{population.start:%Y-%m-%d}"),
        ("until", population.until and f"{population.until:%Y-%m-%d}"),
        ("repairs", population.repairs),
        ("dist", law),
    ]
    return f"{url_for('studies.study')}?{urlencode([pair for pair in pairs if pair[1]])}"
