"""Build the Vega runtime ahead of the first widget: `python -m ecdfwidget.widget.runtime`."""

import sys

from ecdfwidget.charts.bundle import bundle_file, gzipped_bundle, live_specs


def main() -> None:
    bundle, path = gzipped_bundle(), bundle_file()
    live_specs()
    if not path or not path.is_file() or path.read_bytes() != bundle:
        sys.exit(
            f"Could not write {path or 'a cache'}. Set ECDFWIDGET_CACHE_DIR to another folder."
        )
    print(f"The Vega runtime ({len(bundle) // 1000} kB) and the charts are cached in {path.parent}")


if __name__ == "__main__":
    main()
