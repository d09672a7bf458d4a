"""Sphinx's settings for `make site`. The pages stay where the repository has them."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = "ecdfwidget"
copyright = "the ecdfwidget developers"
extensions = [
    "myst_nb",
    "playgrounds",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_external_toc",
    "sphinx-mathjax-offline",
]
external_toc_path = "docs/site/contents.yml"
include_patterns = ["README.md", "docs/**", "notebooks/*.ipynb"]
exclude_patterns = [".*", "**/.ipynb_checkpoints", "build", "node_modules"]

nb_execution_mode = "off"  # the lessons store their outputs, which `make test` compares
myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
default_role = "literal"

html_theme = "furo"
html_title = project
html_static_path = ["static"]
html_css_files = ["lessons.css"]
html_js_files = ["playgrounds.js"]
html_show_sourcelink = False
html_copy_source = False
