"""Why a fit has problems. A cause is named only if its own test confirms it."""

from ecdfwidget.chains.causes import geometry, symmetries, warm_up

# Each takes a `Posterior` and returns a `Problem` or None. The first that is found is named.
CAUSES = (warm_up.warm_up, symmetries.symmetry, geometry.funnel_or_boundary)
