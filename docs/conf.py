"""Sphinx's settings. `python3 run.py docs` builds the manual with them."""

import pyfic

project = "pyfic"
release = pyfic.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

# The docstrings give the types, in words.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_rtype = False
default_role = "code"

html_theme = "furo"
html_title = f"pyfic {release}"
html_show_copyright = False
