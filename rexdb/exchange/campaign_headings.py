"""The headings in files of test campaigns, where `kind` or `mode` mean something of their own."""

# A blank's heading in English, the same in French, and the other usual ones. "Hours" and
# "Temperature (K)" are not among them: only the user can say that the unit is the campaign's.
_SHARED = {
    "campaign": ("Campaign", "Campagne", "campaign id|test campaign|campagne d'essais"),
    "unit": (
        "Unit on test",
        "Spécimen",
        "unit id|unit no|specimen|sample|serial number|serial|s/n|unité|éprouvette|échantillon|"
        "n° de série|numéro de série",
    ),
    "stress": ("Stress", "Contrainte", "stress level|stress 1|niveau de contrainte|contrainte 1"),
    "second_stress": ("Second stress", "Seconde contrainte", "stress 2|contrainte 2"),
    "set": ("Set", "Groupe", "group|série"),
    "outcome": ("Outcome", "Résultat", "result|status|state|issue|état|statut"),
    "time": ("Time", "Temps", "test time|age|duration|durée|temps d'essai|durée d'essai"),
    "order": ("Order", "Ordre", "sequence|step|rang|n° d'ordre|étape"),
    "objective": ("Objective", "Objectif", "purpose|but"),
    "failure_definition": ("Definition of failure", "Définition de la défaillance", ""),
    "conditions": ("Conditions", "Conditions", "test conditions|conditions d'essai"),
    "planned_units": ("Planned units", "Spécimens prévus", "sample size|unités prévues"),
    "planned_duration": ("Planned duration", "Durée prévue", ""),
    "time_unit": ("Unit of time", "Unité de temps", ""),
    "settings": ("Settings", "Réglages", "paramètres"),
    "closed": ("Closed", "Clôturée", "close|terminée"),
    "level": ("Level", "Niveau", ""),
    "level_unit": ("Unit of the level", "Unité du niveau", "unit|unité"),
    "dwell": ("Dwell", "Durée du palier", "dwell time|temps de maintien"),
    "weakness": ("Weakness", "Point faible", "weakness found|faiblesse"),
    "corrective_action": ("Corrective action", "Action corrective", "action|fix"),
    "value": ("Value", "Valeur", "measurement|reading|mesure|relevé"),
}
HEADINGS = {
    "campaigns": _SHARED | {"kind": ("Kind of test", "Type d'essai", "type|test type|nature")},
    "test-units": _SHARED,
    "test-results": _SHARED,
    "test-measurements": _SHARED,
    "halt-steps": _SHARED
    | {"kind": ("Kind of stress", "Type de contrainte", "stress|stress type|type|contrainte")},
    "measurements": {
        "indicator": ("Indicator", "Indicateur", "parameter|paramètre|grandeur"),
        "value": _SHARED["value"],
    },
}

# Likely, but only for a page that has someone confirm them.
LIKELY_IN_TESTS = {
    "time": "hours|cycles|time (h)|time (hours)|heures|temps (h)|durée (h)",
    "stress": "temperature|temperature (°c)|voltage|load|température|tension|charge",
}
