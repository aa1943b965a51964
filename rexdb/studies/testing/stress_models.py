"""The stress models by name, and the checks and notes that planning and fitting share."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from rexdb.errors import Invalid
from rexdb.figures import figure
from rexdb.i18n import N_, _, field_name
from rexdb.records.computable import check_computable
from rexdb.stats.testing.stress import THERMAL, least_stress
from rexdb.studies.notes import Note
from rexdb.studies.testing.options import option

MODEL_NAMES = {
    "arrhenius": N_("Arrhenius"),
    "power": N_("Inverse power"),
    "exponential": N_("Exponential"),
    "exponential-power": N_("Exponential-power"),
    "eyring": N_("Eyring"),
    "generalized-eyring": N_("Generalized Eyring"),
}
FORMULAS = {
    "arrhenius": "exp(E/kT)",
    "power": "S^−n",
    "exponential": "exp(−bS)",
    "exponential-power": "exp(−bS^n)",
    "eyring": "exp(E/kT)/T",
    "generalized-eyring": "exp(E/kT − bS − cS/kT)/T",
}
MODEL_PARAMETERS = {
    "energy": N_("Activation energy E (eV)"),
    "exponent": N_("Exponent n"),
    "coefficient": N_("Coefficient b"),
    "interaction": N_("Interaction c"),
}
TWO_STRESSES = "generalized-eyring"
# In eV. Nearly all mechanisms of failure that have been measured lie within these.
PLAUSIBLE_ENERGIES = (0.2, 2.0)
# Few things are used this hot, and few this cold in kelvin.
_LIKELY_KELVIN = 250


def model_option() -> Any:
    about = N_(
        "How life depends on stress. Arrhenius and the Eyring models take degrees Celsius; "
        "inverse power suits voltage, load and fatigue."
    )
    return option(N_("Stress model"), about, choices=MODEL_NAMES)


def use_option() -> Any:
    return option(N_("Stress in use"), N_("A temperature is in degrees Celsius."))


def second_use_option() -> Any:
    about = N_("For generalized Eyring: the stress other than temperature, such as humidity.")
    return option(N_("Second stress in use"), about, default=None, folded=True)


def check_model(model: str) -> None:
    if model not in MODEL_NAMES:
        text = _("The stress model must be one of: %(models)s.", models=", ".join(MODEL_NAMES))
        raise Invalid("model", text)


def check_taken(
    options: Any, offered: Iterable[str], needed: Sequence[str], optional: Sequence[str] = ()
) -> None:
    """Of the `offered` options, the model must have some, and would ignore others."""
    for flag in offered:
        names = {"model": _(MODEL_NAMES[options.model]), "name": field_name(flag)}
        given = getattr(options, flag) not in (None, "")
        if flag in needed and not given:
            text = _("The model (%(model)s) needs %(name)s, which has no default.", **names)
            raise Invalid(flag, text)
        if given and flag not in (*needed, *optional):
            text = _("The model (%(model)s) has no use for %(name)s. Leave it out.", **names)
            raise Invalid(flag, text)


def check_number(flag: str, value: float | None) -> None:
    if value is not None:
        if not math.isfinite(value):
            raise Invalid(flag, _("%(name)s must be a finite number.", name=field_name(flag)))
        check_computable(abs(value), flag)


def check_stress(model: str, flag: str, stress: float | None, column: str = "") -> None:
    """Of the model's first stress, given as an option or read from a `column`."""
    check_number(flag, stress)
    if stress is None or stress > least_stress(model):
        return
    said = {"name": column or field_name(flag), "stress": figure(stress, 6)}
    if model in THERMAL:
        text = _(
            "%(name)s: %(stress)s °C is at or below absolute zero (−273.15 °C). Give "
            "temperatures in degrees Celsius.",
            **said,
        )
        raise Invalid(flag, text)
    if model == "power" or stress < 0:
        text = _(
            "%(name)s: this model raises the stress to a power, so it cannot take %(stress)s. "
            "Give stresses above 0, or choose the exponential model.",
            **said,
        )
        raise Invalid(flag, text)


def condition_text(model: str, condition: Sequence[float], names: Sequence[str] = ()) -> str:
    """Such as "85 °C, humidity 60". `names` are those of the stresses, where they have any."""
    parts = [figure(stress, 5) for stress in condition]
    named = [f"{name} {part}" for name, part in zip(names, parts, strict=False)] or parts
    if model in THERMAL:
        named[0] = f"{parts[0]} °C"
    return " / ".join(named)


def temperature_notes(model: str, use: float, energy: float | None) -> Iterator[Note]:
    if model in THERMAL and use >= _LIKELY_KELVIN:
        text = _(
            "The temperature in use is read as %(use)s °C. If the temperatures are in kelvin, "
            "the result is wrong: take 273.15 from each.",
            use=figure(use, 5),
        )
        yield Note("maybe-kelvin", text)
    least, most = PLAUSIBLE_ENERGIES
    if energy is not None and not least <= energy <= most:
        text = _(
            "An activation energy of %(energy)s eV is unusual: most mechanisms lie between "
            "%(least)s and %(most)s eV. Check the units (1 eV is 96.5 kJ/mol), and that one "
            "mechanism acts at every temperature.",
            energy=figure(energy, 3),
            least=figure(least),
            most=figure(most),
        )
        yield Note("implausible-energy", text)
