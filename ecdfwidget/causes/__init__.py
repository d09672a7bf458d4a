"""Why a fit is in trouble. A cause is named only if undoing it in the draws mends them."""
