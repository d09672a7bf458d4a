"""Statuses and p-values stay as release 3128e5f gave them, but for the corrections listed here."""

import json
import math
from pathlib import Path

import pytest
from released.seeded_inputs import INPUTS, verdicts

RECORD = json.loads(Path(__file__).with_name("verdicts_3128e5f.json").read_text())
# An alternative explanation no longer excuses these gross misfits: the kind of input, and the
# cases that now fail, as "size, seed".
NOW_FAIL = {
    "quantiles as draws": {"3, 1", "3, 2"},
    "by outcome": {f"{size}, {seed}" for size in (0.3, 3) for seed in range(3)},
    "resampled from few": {"3, 0", "3, 1", "3, 2"},
}


def agrees(new, old):
    if old > 0.1:  # resampling stops at 30 exceedances: three standard errors of that estimate
        return new == pytest.approx(old, rel=3 * math.sqrt((1 - old) / 30) + 0.01)
    if old > 1e-4:
        return new == pytest.approx(old, rel=0.01)
    # These are extrapolated exponentially from counts that are rounded from single precision. So
    # their logs differ between processors, by up to 1.5% in the release itself.
    return math.log(new) == pytest.approx(math.log(old), rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("kind", INPUTS)
def test_only_the_listed_verdicts_have_changed(kind):
    for case, (status, *p_values) in verdicts(kind).items():
        old_status, *old_p_values = RECORD[kind][case]
        if case in NOW_FAIL.get(kind, ()):
            assert (old_status, status) == ("inconclusive", "fail"), case
        else:
            assert status == old_status, case
            for new, old in zip(p_values, old_p_values, strict=True):
                assert agrees(new, old), (case, new, old)
