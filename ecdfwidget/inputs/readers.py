"""Hand a source to the reader for its kind."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from typing import Any

from ecdfwidget.inputs.files.paths import is_path, read_files
from ecdfwidget.inputs.names import label, natural, positions
from ecdfwidget.inputs.objects.arrays import array_variable, as_mapping, read_mapping
from ecdfwidget.inputs.objects.samplers import sampler_reader
from ecdfwidget.inputs.objects.xarrays import (
    is_data_array,
    is_dataset,
    is_inference_data,
    labelled_variable,
    read_groups,
)
from ecdfwidget.inputs.source import Source
from ecdfwidget.inputs.tables.data_frames import is_frame, read_frame
from ecdfwidget.inputs.tables.joining import join


def read_source(source: Any, open_files: ExitStack) -> Source:
    if is_path(source):
        return read_files([source], open_files)
    if is_data_array(source):
        name = getattr(source, "name", None)
        return Source([labelled_variable("x" if name is None else label(name), source)])
    if is_dataset(source) or is_inference_data(source):
        return read_groups(source)
    if reader := sampler_reader(source):
        return reader(source)
    if is_frame(source):
        return read_frame(source)
    if isinstance(source := as_mapping(source), Mapping):
        return read_mapping(source)

    if isinstance(source, Iterator) and not hasattr(source, "read"):  # Path.glob()
        source = list(source)
        if all(map(is_path, source)):
            source.sort(key=lambda path: natural(str(path)))
    if isinstance(source, list | tuple) and source:
        if all(map(is_path, source)):
            return read_files(source, open_files)
        if all(
            isinstance(as_mapping(item), Mapping) or is_inference_data(item) or sampler_reader(item)
            for item in source
        ):
            raise TypeError(
                f"source is a list of {len(source)} fits. To compare them, use "
                "compare({'a': fit, 'b': other}). If each is one chain, stack their arrays."
            )
        if all(map(is_frame, source)):
            places = [f"source[{i}]" for i in range(len(source))]
            return join(list(map(read_frame, source, places)), places, positions(len(source)))
    if isinstance(source, list | tuple) or hasattr(source, "__array__"):
        return Source([array_variable("x", source)])
    raise TypeError(
        f"source is of type {type(source).__name__}, but a fit is expected: a (chain, draw, ...) "
        "array or a dict of them, an ArviZ or xarray object, a table with a chain column, a "
        "sampler's own result, or the path of CSV, CODA, NetCDF or Zarr files."
    )
