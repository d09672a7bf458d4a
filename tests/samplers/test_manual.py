"""The manual's examples that need a sampler. Their draws differ between processors."""

import pytest
from manual import GUIDES, examples

EXAMPLES = [
    pytest.param(example, id=page.stem)
    for page in GUIDES
    for example in examples(page)
    if example.needs_sampler
]


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_reaches_a_verdict(example):
    # The models are correct, so one seed in twenty fails by chance. None should be undecided.
    lines = example.run({}).splitlines()
    assert any(line.startswith(("Pass:", "Fail:")) for line in lines), lines
