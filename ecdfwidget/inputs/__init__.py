"""Whatever a user has, as named (chain, draw) arrays."""

from ecdfwidget.inputs.fit import Fit, read_fit
from ecdfwidget.inputs.one_variable import chain_array
from ecdfwidget.inputs.predictions.pairing import predictive_arrays
from ecdfwidget.inputs.predictions.record import Predictions, read_predictions
from ecdfwidget.inputs.source import Chains, Run

__all__ = [
    "Chains",
    "Fit",
    "Predictions",
    "Run",
    "chain_array",
    "predictive_arrays",
    "read_fit",
    "read_predictions",
]
