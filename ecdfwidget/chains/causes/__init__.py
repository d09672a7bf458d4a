"""Why a fit has problems. A cause is named only if its own test confirms it."""

from ecdfwidget.chains.causes import (
    boundary,
    funnel,
    improper,
    modes,
    ridge,
    stuck_chain,
    symmetries,
    warm_up,
)

# Each takes a `Posterior`, and returns a `Problem` or None. The first that is found is named, as it
# would mislead the later tests. One with the severity "note" explains nothing, and is only noted.
CAUSES = (
    improper.improper,
    stuck_chain.stuck_chain,
    modes.minor_mode,
    symmetries.symmetry,
    modes.separate_modes,
    warm_up.clear_warm_up,
    funnel.funnel,
    ridge.ridge,
    boundary.boundary,
    warm_up.warm_up,
)
