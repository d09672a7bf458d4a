"""What the course is built from: playgrounds, simulation studies, example data and self-checks."""

from ecdfwidget.teaching import diagrams, plots
from ecdfwidget.teaching.answers import check_answer
from ecdfwidget.teaching.datasets import eight_schools
from ecdfwidget.teaching.game import mystery
from ecdfwidget.teaching.guessing import guess, seal
from ecdfwidget.teaching.other_bands import order_statistic_band, pointwise_band
from ecdfwidget.teaching.playground import explore
from ecdfwidget.teaching.scenarios import ar1, distort
from ecdfwidget.teaching.studies import false_alarm_rate, power

__all__ = [
    "ar1",
    "check_answer",
    "diagrams",
    "distort",
    "eight_schools",
    "explore",
    "false_alarm_rate",
    "guess",
    "mystery",
    "order_statistic_band",
    "plots",
    "pointwise_band",
    "power",
    "seal",
]
