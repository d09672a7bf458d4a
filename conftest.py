# It needs a sampler, whose draws differ between processors: tests/samplers checks its claims.
collect_ignore = ["notebooks/09-case-study.ipynb"]


def pytest_collectstart(collector):
    """nbval compares each output's text. Its HTML repeats that, or holds a picture."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
