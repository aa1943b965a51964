"""What an attribute of a population is, and its values as a study names them."""

from typing import Any

import pandas as pd

from rexdb.figures import with_decimal_mark
from rexdb.records.catalogue import AttributeTerm
from rexdb.records.terms import Term
from rexdb.studies.source import (
    WAYS_OF_FAILING,
    Attribute,
    coded_attribute,
)
from rexdb.text import key


def is_way_of_failing(attribute: Term) -> bool:
    return attribute.code in WAYS_OF_FAILING and not isinstance(attribute, AttributeTerm)


def value_term(attribute: Term, value: Any) -> Term:
    """A value of an attribute, with its label."""
    if isinstance(attribute, AttributeTerm) and attribute.kind == "number":
        code = f"{value:.12g}"
        return Term(code, f"{with_decimal_mark(code)} {attribute.unit or ''}".strip())
    if isinstance(attribute, AttributeTerm) and attribute.kind == "code":
        return attribute.codes[value]
    return Term(str(value))


def described_attribute(attribute: Term, values: "pd.Series[Any]", as_codes: bool) -> Attribute:
    if isinstance(attribute, AttributeTerm) and attribute.kind == "number" and not as_codes:
        unit = attribute.unit or ""
        return Attribute(attribute.code, attribute.label, values.astype(float), None, unit)
    by_key: dict[str, Term] = {}
    terms = {value: value_term(attribute, value) for value in sorted(values.dropna().unique())}
    terms = {value: by_key.setdefault(key(term.code), term) for value, term in terms.items()}
    return coded_attribute(attribute.code, attribute.label, values, terms)
