from rexdb.web.campaigns import defining_views, entry_views, reading_views
from rexdb.web.campaigns.blueprint import blueprint

__all__ = ["blueprint", "defining_views", "entry_views", "reading_views"]
