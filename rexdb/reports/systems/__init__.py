"""Systems, laid out and drawn."""

from rexdb.reports.systems.comparison import compare, compare_json
from rexdb.reports.systems.for_programs import as_json
from rexdb.reports.systems.layout import lay_out
from rexdb.reports.systems.report import comparison_report, system_report

__all__ = ["as_json", "compare", "compare_json", "comparison_report", "lay_out", "system_report"]
