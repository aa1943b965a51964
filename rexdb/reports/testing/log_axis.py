"""An axis on which logs are plotted, and the numbers themselves are shown."""

import math

from rexdb.figures import figure
from rexdb.reports.charts import Axis

_MARGIN = 0.15
_MOST_TICKS = 8


def log_axis(title: str, lowest: float, highest: float) -> Axis:
    """From the natural logs of the least and the greatest number to be shown."""
    low, high = lowest - _MARGIN, highest + _MARGIN
    first, last = max(math.floor(low / math.log(10)), -300), min(int(high / math.log(10)), 300)
    powers = range(first, last + 1, max((last - first) // _MOST_TICKS, 1))
    digits = (1,) if high - low > 8 else (1, 2, 5) if high - low > 2 else range(1, 10)
    numbers = [digit * 10.0**power for power in powers for digit in digits]
    ticks = {math.log(each): figure(each) for each in numbers if low <= math.log(each) <= high}
    return Axis.labelled(title, ticks, (low, high))
