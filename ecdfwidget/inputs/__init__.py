"""Whatever a user has, as named (chain, draw) arrays."""

from ecdfwidget.inputs.chains import Chains
from ecdfwidget.inputs.fit import Fit, read_fit
from ecdfwidget.inputs.predictive import predictive_arrays
from ecdfwidget.inputs.single import chain_array

__all__ = ["Chains", "Fit", "chain_array", "predictive_arrays", "read_fit"]
