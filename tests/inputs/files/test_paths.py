import pytest

from ecdfwidget.inputs import read_fit


def write(path, start, header="mu", chain=""):
    path.write_text("\n".join([header, *(f"{chain}{start + i}" for i in range(5))]))
    return path


@pytest.mark.parametrize("form", ["pattern", "folder", "iterator"])
def test_files_are_chains_in_natural_order(tmp_path, form):
    for number in (10, 2, 1):
        write(tmp_path / f"run7_{number}.csv", number)
    forms = {"pattern": tmp_path / "run*", "folder": tmp_path, "iterator": tmp_path.glob("*")}
    fit = read_fit(forms[form])
    assert fit.chains == ("1", "2", "10") and not fit.notes
    assert fit.variables["mu"][:, 0].tolist() == [1, 2, 10]


def test_a_list_keeps_its_order_and_brackets_are_literal(tmp_path):
    fit = read_fit([write(tmp_path / "warm[a].csv", 1), str(write(tmp_path / "cold.csv", 2))])
    assert fit.chains == ("warm[a]", "cold")


@pytest.mark.parametrize(("labels", "chains"), [((5, 6), ("5", "6")), ((1, 1), ("a", "b"))])
def test_chain_columns_label_the_files_when_distinct(tmp_path, labels, chains):
    paths = [
        write(tmp_path / f"{name}.csv", start, "chain,mu", f"{label},")
        for start, (name, label) in enumerate(zip("ab", labels, strict=True))
    ]
    assert read_fit(paths).chains == chains


def test_columns_are_matched_by_name(tmp_path):
    (tmp_path / "a.csv").write_text("mu,tau\n1,2\n3,4\n")
    (tmp_path / "b.csv").write_text("tau,mu\n5,6\n7,8\n")
    assert read_fit(tmp_path).variables["mu"].tolist() == [[1, 3], [6, 8]]


def test_files_must_have_the_same_columns(tmp_path):
    with pytest.raises(ValueError, match="different columns: mu, tau"):
        read_fit([write(tmp_path / "a.csv", 1), write(tmp_path / "b.csv", 2, "tau")])


@pytest.mark.parametrize("second", ["a.csv", "copy.csv"])
def test_the_same_file_twice_is_refused(tmp_path, second):
    with pytest.raises(ValueError, match="same file twice"):
        read_fit([write(tmp_path / "a.csv", 1), write(tmp_path / second, 1)])


@pytest.mark.parametrize("name", ["missing.csv", "*.csv", ""])
def test_a_path_that_finds_nothing(tmp_path, name):
    with pytest.raises(ValueError, match="no such file"):
        read_fit(tmp_path / name)
