"""An accelerated life test."""

from rexdb.figures import NOTHING, figure, percent, whole
from rexdb.i18n import N_, _
from rexdb.reports.analyses.significance import p_cell
from rexdb.reports.layout import Cell, Chart, Column, Estimate, Layout, Table, with_bounds
from rexdb.reports.testing.accelerated_charts import drawn_levels, life_chart, probability_chart
from rexdb.reports.testing.accelerated_json import as_json
from rexdb.reports.testing.method import Data, Method
from rexdb.reports.testing.stress_axis import model_facts
from rexdb.studies.fitted_law import LAW_NAMES, PARAMETER_NAMES
from rexdb.studies.testing.accelerated import BOUNDS, AcceleratedOptions
from rexdb.studies.testing.accelerated_result import AcceleratedResult
from rexdb.studies.testing.data_file import read_lives
from rexdb.studies.testing.stress_models import MODEL_PARAMETERS

# What a headline must not pass over, by the code of its note.
_DOUBTS = {
    "life-rises-with-stress": N_("But the fitted life rises with stress: check the data."),
    "lack-of-fit": N_("But the levels stray from this model, so do not rely on it."),
    "shapes-differ": N_("But the levels do not seem to share one shape, so do not rely on it."),
    "far-extrapolation": N_("That is far from the stresses tested."),
}


def lay_out(result: AcceleratedResult) -> Layout:
    fit, data, share = result.fit, result.fit.lives.data, result.percents[0]
    figures = [
        (_("Failures"), whole(data.failures)),
        (_("Suspensions"), whole(data.suspensions)),
        (_("Stress levels"), whole(len(fit.lives.conditions))),
        (result.unit.heading(f"B{figure(share)}"), figure(result.b_lives[share].value)),
    ]
    facts = [
        *result.sample.scope.facts,
        *model_facts(result.model),
        (_("Law"), _(LAW_NAMES[fit.distribution])),
        (_("Method"), _("Maximum likelihood")),
        (_("Bounds"), _(BOUNDS[fit.bounds])),
        (_("Confidence"), percent(fit.confidence)),
        (_("Log-likelihood"), figure(fit.log_likelihood, 6)),
    ]
    tables = [_in_use(result), _parameters(result), _levels(result), _checks(result)]
    return Layout(
        _(METHOD.title), _headline(result), figures, _charts(result), tables, result.notes, facts
    )


def _headline(result: AcceleratedResult) -> str:
    share, codes = result.percents[0], {note.code for note in result.notes}
    text = _(
        "If the model holds in use (%(use)s), %(share)s fail by %(life)s.",
        use=result.use_label,
        share=percent(share / 100),
        life=with_bounds(result.b_lives[share], result.unit),
    )
    doubt = next((_(words) for code, words in _DOUBTS.items() if code in codes), "")
    return f"{text} {doubt}".strip()


def _charts(result: AcceleratedResult) -> list[Chart]:
    on_paper = _("Where the model suits, each level's points follow its line.")
    if (shown := len(drawn_levels(result))) < len(result.levels):
        on_paper += " " + _("Only the %(shown)s levels with most failures are drawn.", shown=shown)
    against_stress = _(
        "The band bounds the age by which %(share)s fail.", share=percent(result.percents[0] / 100)
    )
    if result.use[1:]:
        against_stress += " " + _(
            "Lines and points are brought to the value of %(name)s in use.",
            name=result.stressed.names[1],
        )
    if result.fit.lives.data.has_intervals:
        against_stress += " " + _("A failure within an interval is drawn at its end.")
    law = _(LAW_NAMES[result.fit.distribution])
    return [
        Chart(
            _("Probability plot (%(law)s)", law=law), lambda: probability_chart(result), on_paper
        ),
        Chart(_("Life against stress"), lambda: life_chart(result), against_stress),
    ]


def _in_use(result: AcceleratedResult) -> Table:
    unit = result.unit
    named = [
        *((unit.heading(f"B{figure(share)}"), life) for share, life in result.b_lives.items()),
        (unit.heading(_("Mean life")), result.mean),
        *((f"R({unit.of(age, 6)})", share) for age, share in result.reliability.items()),
    ]
    return Table(
        _("In use: %(stress)s", stress=result.use_label),
        [Column(_("Quantity"), numeric=False), Column(_("Estimate"))],
        [(name, Estimate(quantity)) for name, quantity in named],
    )


def _parameters(result: AcceleratedResult) -> Table:
    def label(name: str) -> str:
        if name in MODEL_PARAMETERS:
            return _(MODEL_PARAMETERS[name])
        own = _(PARAMETER_NAMES.get(name, name))
        words = own if name in ("shape", "sigma") else _("%(name)s in use", name=own)
        return words[0].upper() + words[1:]

    rows = [(label(name), Estimate(quantity)) for name, quantity in result.parameters.items()]
    if result.use[1:] and result.energy_in_use:
        rows.append((_("E − cS in use (eV)"), Estimate(result.energy_in_use)))
    columns = [Column(_("Parameter"), numeric=False), Column(_("Estimate"))]
    return Table(_("Parameters"), columns, rows)


def _levels(result: AcceleratedResult) -> Table:
    columns = [
        Column(_("Stress"), numeric=False),
        Column(_("Failures")),
        Column(_("Suspensions")),
        Column(_("Acceleration factor"), digits=3),
        Column(result.unit.heading(_("Median life")), digits=3),
    ]
    rows: list[list[Cell]] = [
        [
            level.label,
            level.data.failures,
            level.data.suspensions,
            Estimate(level.factor),
            Estimate(level.median),
        ]
        for level in result.levels
    ]
    if result.same_shape:
        name = _("shape") if result.fit.distribution == "weibull" else "sigma"
        columns.append(Column(_("Own %(name)s", name=name), digits=3))
        for row, level in zip(rows, result.levels, strict=True):
            row.append(level.own_shape)
    caption = _("A factor is life in use over life at that level, by the model.")
    return Table(_("Stress levels"), columns, rows, caption)


def _checks(result: AcceleratedResult) -> Table:
    tests = [(_("The levels follow the stress model"), result.lack_of_fit)]
    if result.fit.distribution != "exponential":
        tests.append((_("The levels share one shape"), result.same_shape))
    rows: list[list[Cell]] = [
        [name, test.chi2, test.df, p_cell(test.p_value)] if test else [name, *[NOTHING] * 3]
        for name, test in tests
    ]
    headings = (_("Chi-square"), _("Degrees of freedom"), _("p-value"))
    return Table(
        _("Checks of the assumptions"),
        [Column(_("Assumption"), numeric=False), *map(Column, headings)],
        rows,
        _("Likelihood-ratio tests. A small p speaks against the assumption."),
    )


METHOD = Method(
    code="accelerated",
    title=N_("Accelerated life test"),
    question=N_("How long do units last in use, from their lives at harsher stresses?"),
    basis=N_(
        "One likelihood covers all stress levels, survivors included. Each unit runs at one "
        "constant stress, which multiplies its life as the model says and leaves the shape "
        "alone. The bounds allow for chance in the sample, not for a wrong model."
    ),
    options=AcceleratedOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={"stress": "temperature", "model": "arrhenius", "use": 55, "unit": "hours"},
    data=Data(
        read_lives,
        N_(
            "A row for each unit, with the columns time and status, and one for its stress. "
            "The columns count, entry and last_ok may be added."
        ),
        example="accelerated.csv",
    ),
)
