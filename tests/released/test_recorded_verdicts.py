"""Statuses and p-values stay as release 3128e5f gave them, but for the corrections listed here."""

import json
from pathlib import Path

import pytest
from released.seeded_inputs import INPUTS, verdicts

RECORD = json.loads(Path(__file__).with_name("verdicts_3128e5f.json").read_text())
# By kind of input, then by "size, seed": today's status.
CORRECTED = {}


@pytest.mark.slow
@pytest.mark.parametrize("kind", INPUTS)
def test_only_the_listed_verdicts_have_changed(kind):
    for case, (status, *p_values) in verdicts(kind).items():
        old_status, *old_p_values = RECORD[kind][case]
        assert status == CORRECTED.get(kind, {}).get(case, old_status), case
        assert p_values == pytest.approx(old_p_values, rel=0.01, abs=0), case
