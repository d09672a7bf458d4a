"""Data frames of any library that narwhals knows, as named NumPy columns."""

from typing import Any

from ecdfwidget.inputs.names import CHAIN_NAMES, DRAW_NAMES, named
from ecdfwidget.inputs.source import Source
from ecdfwidget.inputs.statistics import INDEX_WEIGHTS
from ecdfwidget.inputs.tables.columns import ONE_CHAIN, read_columns


def is_frame(value: Any) -> bool:
    """Whether `value` is a table, or a pandas Series indexed by chain or by weight."""
    if hasattr(type(value), "reset_index") and hasattr(type(value), "iloc"):
        return value.ndim == 2 or bool(named(value.index.names, (*CHAIN_NAMES, "weights")))
    return any(hasattr(type(value), mark) for mark in ("columns", "__narwhals_dataframe__"))


def read_frame(frame: Any, where: str = "source") -> Source:
    import narwhals as nw

    index, from_pystan = [], False
    if hasattr(type(frame), "iloc"):  # narwhals leaves the pandas index alone
        frame = frame.to_frame(frame.name or "x") if frame.ndim == 1 else frame
        from_pystan = (frame.index.name, frame.columns.name) == ("draws", "parameters")
        if named(frame.columns.names, CHAIN_NAMES + DRAW_NAMES):
            raise ValueError(
                f"{where} has its chains or draws along the columns, but a row for each chain and "
                "draw is expected. Stack it: .stack()."
            )
        for level in named(frame.index.names, CHAIN_NAMES + DRAW_NAMES):
            if level not in frame.columns:
                index.append((str(level), frame.index.get_level_values(level).to_numpy()))
        if "weights" in frame.index.names:  # as in anesthetic
            index.append((INDEX_WEIGHTS, frame.index.get_level_values("weights").to_numpy()))
        if "labels" in frame.columns.names[1:]:  # anesthetic's TeX for each name
            frame = frame.droplevel("labels", axis=1)
    try:
        table = nw.from_native(frame)
    except nw.exceptions.DuplicateError as error:
        raise ValueError(f"{where} repeats a column name. Rename one. {error}") from error
    except TypeError as error:
        raise TypeError(
            f"{where} is a table of type {type(frame).__name__}, which cannot be read. Convert it "
            "to a pandas or Polars data frame or an Arrow table."
        ) from error
    if isinstance(table, nw.LazyFrame):
        table = table.collect()
    columns = [(column.name, column.to_numpy()) for column in table.iter_columns()]
    source = read_columns(index + columns, where)
    if from_pystan and ONE_CHAIN in source.notes:
        raise ValueError(
            f"{where} is from PyStan's to_frame(), whose chains take turns, and nothing in it "
            "shows how many there are. Pass the fit itself."
        )
    return source
