"""The last lesson, whose claims must hold whatever the seed and the processor."""

import re
from pathlib import Path

import nbformat
import numpy as np
import numpyro
import numpyro.distributions as dist
import pytest
from numpyro import handlers
from numpyro.infer.util import log_density
from released.copies import released_notebook, run, run_if_changed

from ecdfwidget.teaching import check_answer
from ecdfwidget.teaching.answers.case_study import yours_or_ours

LESSON = Path(__file__).parents[2] / "notebooks" / "09-case-study.ipynb"

# Unlike the solution in its parameters, its priors, its plate and its derived quantity.
STUDENTS_MODEL = """
def second_model(length, male, species, depth=None):
    level = numpyro.sample("level", dist.Normal(18, 3).expand([2]))
    numpyro.deterministic("gap", level[1] - level[0])
    slope = numpyro.sample("slope", dist.Normal(0, 0.25))
    noise = numpyro.sample("noise", dist.HalfNormal(2))
    with numpyro.plate("birds", len(length)):
        numpyro.sample("depth", dist.Normal(level[male] + slope * length, noise), obs=depth)
"""

# A check of a correct model rejects for one seed in 20, so no pass is asserted: only that there is
# no strong evidence, which chance gives for one seed in 10,000.
CLAIMS = """
def smallest_p(report):
    return min(report.to_dict()["p_adjusted"])

assert second is second_model and third is not third_model

def plausible(model):
    return float(prior_predictive_check(model).title.split(": ")[1].split("%")[0])
assert plausible(first_model) < 3 and plausible(second) > 99 and plausible(third) > 99

report = ew.diagnose(first_fit)
assert report.status != "pass" and report.problems[0].code == "ridge"
assert set(report.problems[0].variables) == {"intercept", "by_sex"}

assert {"gap", "slope", "log_lik", "log_joint"} <= set(second_sbc) and len(third_sbc) == 10
assert smallest_p(second_sbc) > 1e-4 and smallest_p(third_sbc) > 1e-4
assert sbc_power(100, 0.5, 1) > 0.9 and sbc_power(100, 0.2, 1) < 0.5 > sbc_power(100, 0, 0.8)
assert sbc_power(1000, 0.2, 1) > 0.95 < sbc_power(1000, 0, 0.8)

for result in (second_fit, third_fit):
    assert all(one.rhat < 1.02 and one.ess_bulk > 400 for one in ew.diagnose(result).values())
assert {"trend", "autocorrelation"} <= {problem.code for problem in second_check.problems}
assert abs(np.mean(abs(second_check.pit - 0.5) < 0.45) - 0.9) < 0.03
assert len(second_check.by(birds["species"]).flagged) == 3
assert third_check.p_value > 0.01 and smallest_p(third_check.by(birds["species"])) > 0.001
assert third_check.by(birds["bill_length_mm"]).status == "fail"

assert np.quantile(pooled_draws(second_fit)["slope"], 0.95) < -0.1
assert np.allclose([low, median, high], [0.25, 0.4, 0.55], atol=0.04)
draws = pooled_draws(third_fit)
deeper = stats.norm.cdf(difference[:, None] / (2**0.5 * draws["sigma"])).mean(axis=0)
assert 0.59 < deeper.min() and deeper.max() < 0.7

# The lesson's SBC finds a sampler whose slope is one posterior sd too high.
right_chain = run_chain

def run_chain(*arguments):
    run = right_chain(*arguments)
    run["posterior"]["slope"] += run["posterior"]["slope"].std()
    return run

assert "slope" in sbc(third, 50).flagged
"""


def test_it_shows_what_it_says_on_another_seed_with_one_model_written_and_one_not(tmp_path):
    notebook = nbformat.read(LESSON, 4)
    (setup,) = (cell for cell in notebook.cells if "\nSEED = 0\n" in cell.source)
    setup.source = setup.source.replace("SEED = 0", "SEED = 7")
    (exercise,) = (cell for cell in notebook.cells if cell.source.startswith("def second_model"))
    exercise.source = STUDENTS_MODEL
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS))
    run(notebook, tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [one for one in outputs if "ename" in one or one.get("name") == "stderr"] == []


def test_the_released_copy_keeps_its_name_and_still_runs(tmp_path):
    run_if_changed("3128e5f", "09-case-study", tmp_path)


def solutions_of(notebook):
    folds = (
        re.match(r"<details>.*?```python\n(.*?)```", cell.source, re.S) for cell in notebook.cells
    )
    return [fold[1] for fold in folds if fold]


def models_of(notebook):
    names = {}
    for cell in notebook.cells:
        if "setup" in cell.metadata.get("tags", []) or "def first_model" in cell.source:
            exec(cell.source, names)
    for solution in solutions_of(notebook):
        exec(solution, names)
    return names


@pytest.fixture(scope="module")
def lesson():
    return nbformat.read(LESSON, 4)


@pytest.fixture(scope="module")
def models(lesson):
    return models_of(lesson)


def test_every_solution_passes_its_self_check_and_no_blank_does(lesson, models):
    verdicts = []
    names = models | {"check_answer": lambda *given: verdicts.append(check_answer(*given).status)}
    blanks = [cell.source for cell in lesson.cells if "exercise" in cell.metadata.get("tags", [])]
    for source in (*blanks, *solutions_of(lesson)):
        exec(source, names)
    assert verdicts == ["unanswered"] * 5 + ["correct"] * 5


def test_no_open_cell_holds_a_solution(lesson):
    code = "\n".join(cell.source for cell in lesson.cells if cell.cell_type == "code")
    assert code.count("obs=depth") == 1, "only the first model is written out"


@pytest.mark.parametrize(("exercise", "name"), [("9.1", "second_model"), ("9.2", "third_model")])
def test_the_model_that_stands_in_is_the_folded_solution(models, exercise, name, capsys):
    solution, data = models[name], (*models["predictors"], models["depth"])
    assert yours_or_ours(exercise, solution) is solution
    assert "your model" in capsys.readouterr().out
    for unfinished in (lambda *given: ..., models["first_model"]):
        ours = yours_or_ours(exercise, unfinished)
        assert "its solution" in capsys.readouterr().out
        sites = handlers.trace(handlers.seed(solution, 0)).get_trace(*data)
        values = {key: site["value"] for key, site in sites.items() if key != "depth"}
        assert log_density(ours, data, {}, values)[0] == log_density(solution, data, {}, values)[0]


@pytest.mark.parametrize(
    ("exercise", "model", "why"),
    [("9.1", "first_model", "more parameters"), ("9.2", "second_model", "the species")],
)
def test_an_earlier_model_is_refused_and_explained(models, exercise, model, why):
    feedback = check_answer(exercise, models[model])
    assert feedback.status == "wrong" and why in feedback.message


def regression(intercepts, sigmas, sex, slope="slope", unit=1, observed=True):
    def model(length, male, species, depth=None):
        intercept = numpyro.sample("a", dist.Normal(17, 3).expand([intercepts]))
        sigma = numpyro.sample("sigma", dist.Exponential(1).expand([sigmas]))
        by_sex = numpyro.sample("c", sex)
        effect = by_sex[male] if np.ndim(by_sex) else by_sex * (male - 0.5)
        trend = numpyro.sample(slope, dist.Normal(0, 1)) * length / unit
        law = dist.Normal(intercept[species % intercepts] + effect + trend, sigma[species % sigmas])
        numpyro.sample("depth", law, obs=depth if observed else None)

    return model


CONTRAST, FREE_PAIR = dist.Normal(0, 2), dist.Normal(0, 2).expand([2])
ZERO_SUM = dist.ZeroSumNormal(2.0, (2,))


@pytest.mark.parametrize(
    ("exercise", "model", "status", "why", "is_used"),
    [
        ("9.1", regression(1, 1, CONTRAST), "correct", "identifies", True),
        ("9.1", regression(1, 1, ZERO_SUM), "correct", "identifies", True),
        ("9.2", regression(3, 3, ZERO_SUM), "correct", "identifies", True),
        ("9.1", regression(1, 1, CONTRAST, slope="b"), "correct", '"slope"', False),
        ("9.1", regression(1, 1, CONTRAST, unit=5.5), "correct", '"slope"', False),
        ("9.1", regression(1, 1, CONTRAST, observed=False), "wrong", "obs=depth", False),
        ("9.2", regression(3, 3, FREE_PAIR), "wrong", "more parameters", False),
        ("9.2", regression(3, 1, CONTRAST), "wrong", "its own `sigma`", False),
    ],
)
def test_other_ways_to_write_a_model(exercise, model, status, why, is_used):
    feedback = check_answer(exercise, model)
    assert feedback.status == status and why in feedback.message
    assert (yours_or_ours(exercise, model) is model) == is_used


@pytest.mark.parametrize(
    ("exercise", "right", "wrong"),
    [("9.1", "second_model", "first_model"), ("9.2", "third_model", "second_model")],
)
def test_each_released_exercise_keeps_its_number_and_its_answer(exercise, right, wrong):
    released = models_of(released_notebook("3128e5f", "notebooks/09-case-study.ipynb"))
    statuses = [check_answer(exercise, released[name]).status for name in (right, wrong)]
    assert statuses == ["correct", "wrong"]
