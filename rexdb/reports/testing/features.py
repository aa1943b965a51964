"""The features of a signal, or their ranking, as the file's layout decides."""

from rexdb.i18n import N_, _
from rexdb.reports.analyses.common import Json, fields_json, notes_json
from rexdb.reports.layout import Layout
from rexdb.reports.testing import features_ranking, features_signal
from rexdb.reports.testing.method import Data, Method
from rexdb.studies.testing.features import FeaturesOptions, FeaturesResult
from rexdb.studies.testing.signals import read_signals


def lay_out(result: FeaturesResult) -> Layout:
    if result.signal:
        return features_signal.lay_out(result, result.signal, _(METHOD.title))
    assert result.ranking
    return features_ranking.lay_out(result, result.ranking, _(METHOD.title))


def as_json(result: FeaturesResult) -> Json:
    return {
        "file": result.source.name,
        "layout": result.layout,
        **fields_json(result.options, "unit", "sample_rate", "remove_mean"),
        **(features_signal.as_json(result.signal) if result.signal else {}),
        **(features_ranking.as_json(result.ranking) if result.ranking else {}),
        "notes": notes_json(result.notes),
    }


METHOD = Method(
    code="features",
    title=N_("Signal features"),
    question=N_("What are a signal's features, and which of them follow wear most steadily?"),
    basis=N_(
        "Features come from the moments of evenly spaced samples, and from their Fourier transform "
        "with no window. They rank by monotonicity and by Spearman's correlation with time, whose "
        "p-value takes readings to be independent and allows for the number of features."
    ),
    options=FeaturesOptions,
    lay_out=lay_out,
    as_json=as_json,
    example={"sample_rate": 2048.0, "bands": (0.0, 100.0, 500.0, 1024.0)},
    data=Data(
        read_signals,
        N_(
            "A signal has its samples in a column value. To rank features, add a column time, "
            "which the samples of each snapshot share, or give a column time and a column for each "
            "feature. With several units, name each in a column equipment."
        ),
        example="signal.csv",
    ),
)
