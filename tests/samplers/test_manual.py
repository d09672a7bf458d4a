"""The manual's examples that need a sampler. Their draws differ between processors."""

import pytest
from manual import GUIDES, examples

import ecdfwidget as ew

EXAMPLES = [
    pytest.param(example, id=page.stem)
    for page in GUIDES
    for example in examples(page)
    if example.needs_sampler
]


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_correct_model_is_not_clearly_rejected(example):
    names = {}
    printed = example.run(names)
    result = names["report"] if "report" in names else names["check"]
    checks = list(result.values()) if isinstance(result, ew.Report) else [result]
    assert result.summary() in printed
    assert min(check.p_value for check in checks) > 0.001 / len(checks)
