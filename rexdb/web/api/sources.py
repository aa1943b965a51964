"""The source of an analysis: a population, or life data in the request."""

from typing import get_args

from rexdb.errors import Invalid
from rexdb.exchange.life_file import read_life_file
from rexdb.i18n import _
from rexdb.studies.file_source import FileSource
from rexdb.studies.population import SECONDS_IN, Population, Repairs
from rexdb.studies.population_source import PopulationSource
from rexdb.studies.source import Source
from rexdb.web.api.given_data import DATA_FIELDS, PICKING_FIELDS, data_faults, data_file, refuse_any
from rexdb.web.api.routing import Arguments
from rexdb.web.api.values import Choice, Moment, Several, Value, Word
from rexdb.web.context import read_session

# Each is keyed by the name that `Population` or `FileSource` gives it.
_OF_BOTH: dict[str, Value] = PICKING_FIELDS | {"unit": Choice(SECONDS_IN)}
_OF_POPULATION: dict[str, Value] = {
    "class_code": Word("Study this class.", data_key="class"),
    "sites": Several(Word(), least=1, data_key="site"),
    "severities": Several(Word(), least=1, data_key="severity"),
    "part": Word(),
    "start": Moment(data_key="from"),
    "until": Moment(),
    "repairs": Choice(get_args(Repairs)),
    "clock": Word("calendar, or a meter."),
}
SOURCE_FIELDS = _OF_POPULATION | _OF_BOTH | DATA_FIELDS


def open_source(sent: Arguments) -> Source:
    both, population = (
        {name: sent[name] for name in names if name in sent} for names in (_OF_BOTH, _OF_POPULATION)
    )
    if "data" in sent:
        message = _("This cannot go with data. Pick its rows with where and mode.")
        refuse_any(sent, _OF_POPULATION, message)
        with data_faults(sent):
            file = data_file(sent)
            lives = read_life_file(file.content, file.mapping)
        return FileSource(lives, file.name, **both)
    if "class_code" not in population:
        raise Invalid("class", _("Name a population with class, or send life data as data."))
    refuse_any(sent, DATA_FIELDS, _("This says how data is read, and no data was sent."))
    return PopulationSource(read_session(), Population(**population, **both))
