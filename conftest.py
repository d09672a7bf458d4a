def pytest_collectstart(collector):
    """nbval compares each output's text. Its HTML repeats that, or holds a picture."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
