from rexdb.web.systems import keeping_views, part_views, reading_views, trial_views
from rexdb.web.systems.blueprint import blueprint

__all__ = ["blueprint", "keeping_views", "part_views", "reading_views", "trial_views"]
