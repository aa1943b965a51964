"""The reliability of a system from that of its blocks.

>>> pumps = {name: Fixed(0.9) for name in "abc"}
>>> system = System(Structure("all", {"all": Vote(2, ("a", "b", "c"))}, pumps), pumps)
>>> round(system.reliability([0]).item(), 6)
0.972
"""

from rexdb.stats.systems.cut_sets import CutSets, minimal_cut_sets
from rexdb.stats.systems.draws import parameter_draws
from rexdb.stats.systems.groups import IN, OUT, BadStructure, Flaw, Group, Network, Standby, Vote
from rexdb.stats.systems.lives import Fixed, Life, Timed
from rexdb.stats.systems.named_laws import PARAMETERS, BadParameter, named_law
from rexdb.stats.systems.prediction import Prediction, predict
from rexdb.stats.systems.structure import Structure
from rexdb.stats.systems.system import Importance, System

__all__ = [
    "IN",
    "OUT",
    "PARAMETERS",
    "BadParameter",
    "BadStructure",
    "CutSets",
    "Fixed",
    "Flaw",
    "Group",
    "Importance",
    "Life",
    "Network",
    "Prediction",
    "Standby",
    "Structure",
    "System",
    "Timed",
    "Vote",
    "minimal_cut_sets",
    "named_law",
    "parameter_draws",
    "predict",
]
