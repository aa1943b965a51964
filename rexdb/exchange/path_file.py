"""Reads a file of degradation paths: a row for each reading of each unit."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rexdb import limits
from rexdb.errors import Refusal
from rexdb.exchange.fields import Field, Type
from rexdb.exchange.life_cells import Floats, read_ages
from rexdb.exchange.mapping import Mapping
from rexdb.exchange.problems import BadRows
from rexdb.exchange.reader import open_file
from rexdb.exchange.summary_rows import reject_summaries
from rexdb.exchange.table import Table
from rexdb.i18n import _
from rexdb.text import key

FIELDS = (
    Field(
        "equipment",
        usual="unit|item|asset|specimen|sample|serial|id|équipement|matériel|unité|éprouvette",
    ),
    Field(
        "time",
        usual="age|hours|days|years|cycles|km|temps|âge|durée|heures|jours|années",
        any_unit=True,
    ),
    Field(
        "value",
        usual="reading|measurement|degradation|wear|thickness|length|crack length|valeur|mesure|"
        "relevé|dégradation|usure|épaisseur|longueur",
        any_unit=True,
    ),
)


@dataclass(frozen=True)
class PathFile:
    equipment: list[str]
    time: Floats
    value: Floats
    others: dict[str, list[str]]  # by heading
    headings: dict[str, str]  # the column that each field was read from


def read_path_file(source: Path | bytes, mapping: Mapping) -> PathFile:
    file = open_file(source, mapping, FIELDS)
    found = file.match(FIELDS)
    # A file of two columns is one unit's. In a wider one, the units would be mixed up unseen.
    needed = ["time", "value"] + ["equipment"] * (sum(map(bool, file.headings)) > 2)
    for name in needed:
        if name not in found and name not in file.mapping.constants:
            raise file.missing(name)
    table = file.read(FIELDS, found, others=True)
    time, value, names = read_ages(table, "time", required=True), _values(table), _names(table)
    if table.problems:
        raise BadRows(table.problems)
    if not names:
        message = _("The file holds no readings. Check the rows below its headings, and --skip.")
        raise Refusal(message)
    others = {name: column.map(str).array().tolist() for name, column in table.others.items()}
    return PathFile(names, time, value, others, table.headings)


def _values(table: Table) -> Floats:
    values: Floats = table.typed("value", Type.NUMBER).array(float)
    table.reject_empty("value")
    cause = _("The number is too large or too near zero to compute with. Check it.")
    table.reject(np.abs(values) > limits.LARGEST_AGE, "value", cause)
    return values


def _names(table: Table) -> list[str]:
    """Spellings that differ only in case or spaces are one unit, named as it first was."""
    if "equipment" not in table.texts:
        return ["1"] * len(table.lines)
    table.reject_empty("equipment")
    reject_summaries(table, "equipment", table.texts["equipment"])
    first: dict[str, str] = {}
    names = table.typed("equipment", Type.ID).array()
    return [first.setdefault(key(name or ""), name) for name in names]
