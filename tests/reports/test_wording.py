"""Words that suit their reader and their number, and colours that keep their meaning."""

import re

import numpy as np
import pytest
from babel.messages.pofile import read_po

from rexdb.exchange.life_file import read_life_file
from rexdb.exchange.mapping import Mapping
from rexdb.i18n import TRANSLATIONS, speaking
from rexdb.reports.analyses import lay_out
from rexdb.reports.documents import Document, render
from rexdb.reports.hints import without_hints
from rexdb.reports.overview import lay_out_overview
from rexdb.studies.decisions import ForecastOptions, ReplaceOptions
from rexdb.studies.file_source import FileSource
from rexdb.studies.fit import FitOptions
from rexdb.studies.notes import Unit
from rexdb.studies.overview import OverviewOptions
from rexdb.studies.study import run_study
from rexdb.studies.trend import TrendOptions


def study(rows, options, by=None):
    content = "\n".join(rows).encode()
    return run_study(FileSource(read_life_file(content, Mapping()), "lives.csv"), options, by)


@pytest.mark.parametrize(
    ("language", "label", "one", "rate"),
    [
        ("en", "running hours", "1 running hour", "Rate (per running hour)"),
        ("en", "cycles", "1 cycle", "Rate (per cycle)"),
        ("en", "km", "1 km", "Rate (per km)"),
        ("fr", "heures de marche", "1 heure de marche", "Rate (par heure de marche)"),
        ("fr", "mois", "1 mois", "Rate (par mois)"),
    ],
)
def test_a_usual_unit_has_its_singular(language, label, one, rate):
    with speaking(language):
        assert (Unit("x", label).of(1), Unit("x", label).per("Rate")) == (one, rate)
        assert Unit("x", label).of(2) == f"2 {label}"


def test_an_unknown_plural_does_not_follow_per():
    assert Unit("x", "bottles filled").per("Rate") == "Rate (per unit of bottles filled)"


def test_a_report_names_no_flag():
    layout = lay_out(study(["time", "5", "5", "5"], FitOptions(("weibull",))))
    assert "(--shape)" in layout.headline
    document = Document("T", "", [layout], conclusions=[("Life", layout.headline)])
    page = render(document, "html").decode()
    assert page.count("Give a known Weibull shape.") == 2
    assert "--map" not in page


def test_every_flag_in_brackets_is_known_as_a_hint_and_users_brackets_are_not():
    with (TRANSLATIONS / "fr.po").open("rb") as file:
        texts = [f"{message.id} {message.string}" for message in read_po(file)]
    filled = (text.replace("%(code)s", "gamma") for text in texts)
    assert [text for text in filled if re.search(r"\(--", without_hints(text))] == []
    assert without_hints("P1 (--old) (spare)") == "P1 (--old) (spare)"


def test_a_law_keeps_its_colour_from_chart_to_chart():
    options = OverviewOptions(FitOptions(("weibull",)))
    charts = lay_out_overview(study(["time", *map(str, range(1, 30))], options)).charts
    scales = [chart.spec()["layer"][0]["encoding"]["color"]["scale"] for chart in charts]
    assert len(scales) == 4
    assert len({scale["range"][scale["domain"].index("Weibull")] for scale in scales}) == 1


def test_groups_that_age_in_opposite_ways_get_no_shape_in_common():
    hazards = -np.log1p(-(np.arange(200) + 0.5) / 200)
    rows = [f"{100 * hazard**0.3},0,worn" for hazard in hazards]
    # Watched only from the age of 100, so no early life of theirs can be set against the others'.
    rows += [f"{100 * (1 + hazard) ** 3},100,old" for hazard in hazards]
    layout = lay_out(study(["time,entry,lot", *rows], FitOptions(("weibull",)), "lot"))
    assert layout.headline.endswith("more frequent with age for worn, and rarer for old.")


def test_a_power_law_that_laplace_does_not_bear_out_is_set_against_it():
    """Each item fails at a steady pace, and the old one ten times as often."""
    rows = [f"new,{age},failure,0" for age in (25, 75)] + ["new,100,suspension,0"]
    rows += [f"old,{age},failure,900" for age in np.arange(902.5, 1000, 5)]
    rows += ["old,1000,suspension,900"]
    headline = lay_out(study(["equipment,time,status,entry", *rows], TrendOptions())).headline
    assert re.match("The data do not show a trend .* Yet the power law", headline)


def test_one_age_is_not_advised_for_a_group_that_does_not_wear_out():
    hazards = -np.log1p(-(np.arange(40) + 0.5) / 40)
    rows = [f"{100 * hazard**0.2},worn" for hazard in hazards]
    rows += [f"{100 * hazard},steady" for hazard in hazards]
    options = ReplaceOptions(planned_cost=1, failure_cost=10)
    assert lay_out(study(["time,lot", *rows], options, "lot")).headline == (
        "Planned replacement pays for worn, but the data show no gain from it for steady."
    )


def test_groups_that_add_up_to_another_forecast_than_the_whole_say_so():
    def rows(lot, failures, survivors, age):
        failed = [f"{time},failure,1,{lot}" for time in np.linspace(1, 9, failures)]
        return [*failed, f"{age},suspension,{survivors},{lot}"]

    def headline(*lots):
        options = ForecastOptions(distribution="exponential", horizon=10)
        return lay_out(study(["time,status,count,lot", *lots], options, "lot")).headline

    # Rates of 200/1,010 and 10/10,050, for 1 unit and 1,000: 1.98 + 9.95. Pooled, 210/11,060.
    apart = headline(*rows("a", 200, 1, 10), *rows("b", 10, 1000, 10))
    assert "its own law: 11.9 in all. One law for all the groups gives 190," in apart
    assert headline(*rows("a", 20, 50, 10), *rows("b", 20, 50, 10)).startswith("All groups")
