"""The fixed lists of test campaigns and of condition indicators, and what each kind records."""

from rexdb.records.terms import Term, Terms

CAMPAIGN_KINDS = Terms(
    [
        Term("life", "Life test", "Essai de durée de vie", ("durée de vie", "endurance")),
        Term("static", "Pass or fail test", "Essai statique", ("statique",)),
        Term("sequential", "Sequential test", "Essai séquentiel", ("séquentiel",)),
        Term("accelerated", "Accelerated test", "Essai accéléré", ("accéléré", "alt")),
        Term("sudden-death", "Sudden-death test", "Essai par mort subite", ("sudden death",)),
        Term("growth", "Reliability growth", "Croissance de fiabilité", ("croissance",)),
        Term("degradation", "Degradation test", "Essai de dégradation"),
        Term("halt", "HALT", "HALT", ("essai aggravé",)),
    ]
)

RESULT_OUTCOMES = Terms(
    [
        Term("pass", "Pass", "Succès", ("passed", "success", "ok", "réussi", "conforme")),
        Term(
            "failure",
            "Failure",
            "Défaillance",
            ("f", "fail", "failed", "panne", "échec", "défaillant", "non conforme"),
        ),
        # Not "S", which may as well be a success.
        Term(
            "suspension",
            "Suspension",
            "Suspension",
            ("suspended", "censored", "withdrawn", "suspendu", "censuré", "retiré"),
        ),
    ]
)

HALT_STRESSES = Terms(
    [
        Term("cold", "Cold", "Froid"),
        Term("heat", "Heat", "Chaleur", ("hot", "chaud")),
        Term("thermal-cycling", "Thermal cycling", "Cyclage thermique", ("cycles thermiques",)),
        Term("vibration", "Vibration", "Vibrations"),
        Term("combined", "Combined", "Combinée", ("combiné",)),
        Term("other", "Other", "Autre"),
    ]
)

HALT_OUTCOMES = Terms(
    [
        Term("works", "Works", "Fonctionne", ("ok", "pass")),
        Term("operating-limit", "Operating limit", "Limite de fonctionnement"),
        Term("destruct-limit", "Destruct limit", "Limite de destruction"),
    ]
)

PATH_MODELS = Terms(
    [
        Term("linear", "Linear", "Linéaire"),
        Term("exponential", "Exponential", "Exponentiel"),
        Term("power", "Power", "Puissance"),
        Term("paris", "Paris (crack growth)", "Paris (fissuration)"),
    ]
)

_ENDINGS = ("failure", "suspension")
# The kinds of campaign that take results, and the outcomes that each knows.
OUTCOMES_OF_KIND = {
    "life": _ENDINGS,
    "static": ("pass", "failure"),
    "sequential": RESULT_OUTCOMES.codes,
    "accelerated": _ENDINGS,
    "sudden-death": _ENDINGS,
    "growth": _ENDINGS,
}
KINDS_WITH_TIMES = frozenset({"life", "accelerated", "sudden-death", "growth"})
KINDS_WITH_LAST_OK = frozenset({"life", "accelerated"})
KINDS_WITH_REPEATS = frozenset({"growth", "static", "sequential"})  # several results for a unit

# By kind of record, then by field.
LISTS_OF_RECORD = {
    "campaigns": {"kind": CAMPAIGN_KINDS},
    "test-results": {"outcome": RESULT_OUTCOMES},
    "halt-steps": {"kind": HALT_STRESSES, "outcome": HALT_OUTCOMES},
}
