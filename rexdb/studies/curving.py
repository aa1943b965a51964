"""When a Weibull plot curves: which of the usual causes fits better."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rexdb import stats
from rexdb.i18n import _
from rexdb.stats.fitting import aicc
from rexdb.studies.fitted_law import LAW_NAMES
from rexdb.studies.reasons import explain
from rexdb.studies.sample import Sample
from rexdb.text import key

SEPARATE_MODES = "separate-modes"
_RIVALS = ("weibull3", "weibull-limited", "weibull-mixture", "lognormal")
# A smaller lead in AICc is a tie.
_CLEAR_LEAD = 2
# A mode with fewer failures gets a constant rate: a steep shape through two close failures
# has any likelihood, and would win the ranking on them alone.
_FAILURES_FOR_A_SHAPE = 3


@dataclass(frozen=True)
class Rival:
    """`gain` is how much lower its AICc is than the Weibull's. Without one, `reason` says why."""

    code: str
    law: stats.Fitted | None = None
    gain: float | None = None
    reason: str = ""

    @property
    def name(self) -> str:
        return _("Separate modes") if self.code == SEPARATE_MODES else _(LAW_NAMES[self.code])


@dataclass(frozen=True)
class Curving:
    test: stats.Curvature
    rivals: tuple[Rival, ...]  # best first

    @property
    def better(self) -> Rival | None:
        return next((rival for rival in self.rivals if (rival.gain or 0) > _CLEAR_LEAD), None)


def curving(sample: Sample, fits: Mapping[str, stats.Fit], with_rivals: bool) -> Curving | None:
    """None unless the plot curves. `fits` are those made already."""
    weibull = fits.get("weibull")
    if weibull is None or weibull.method != "mle" or weibull.known_shape is not None:
        return None
    test = stats.curvature(weibull)
    if test is None or not test.curves:
        return None
    rivals = list(_rivals(sample, weibull, fits)) if with_rivals else []
    return Curving(
        test, tuple(sorted(rivals, key=lambda one: (one.gain is None, -(one.gain or 0))))
    )


def _rivals(sample: Sample, weibull: stats.Fit, fits: Mapping[str, stats.Fit]) -> Iterator[Rival]:
    def gain(criterion: float | None) -> float | None:
        known = criterion is not None and weibull.aicc is not None and np.isfinite(criterion)
        return (weibull.aicc or 0) - (criterion or 0) if known else None

    data = sample.data
    for name in _RIVALS:
        try:
            law = fits.get(name) or stats.fit(data, name)
        except stats.NoEstimate as refusal:
            yield Rival(name, reason=explain(refusal.reason))
        else:
            yield Rival(name, law, gain(law.aicc))
    try:
        modes = [_fit_mode(each) for each in _by_mode(sample)]
    except stats.NoEstimate as refusal:
        yield Rival(SEPARATE_MODES, reason=explain(refusal.reason))
        return
    if len(modes) < 2:
        yield Rival(SEPARATE_MODES, reason=_("These failures do not have several recorded modes."))
        return
    together = stats.combine(modes)
    criterion = aicc(together.log_likelihood_of(data), together.free_parameters, data.failures)
    yield Rival(SEPARATE_MODES, together, gain(criterion))


def _by_mode(sample: Sample) -> Iterator[stats.LifeData]:
    data = sample.data
    if "mode" not in sample.rows:
        return
    rows, names = pd.factorize(sample.rows["mode"].where(data.failed))
    modes = np.append(pd.factorize(pd.Series([key(str(name)) for name in names]))[0], -1)[rows]
    present = np.unique(modes[data.failed & (data.count > 0)])
    # With a mode for every few failures, the column is a remark and not a list of modes.
    for mode in present if len(present) <= min(data.failures / 3, 50) else ():
        failed = data.failed & (modes == mode)
        yield stats.LifeData(data.time, failed, data.entry, data.last_ok, data.count)


def _fit_mode(data: stats.LifeData) -> stats.Fit:
    """No mode may be left out of a whole, so one too rare for a shape gets a constant rate."""
    try:
        if data.failures >= _FAILURES_FOR_A_SHAPE:
            return stats.fit(data, "weibull")
    except stats.NoEstimate:
        pass
    return stats.fit(data, "exponential")
