"""Sphinx's settings. `python3 run.py docs` builds the manual with them."""

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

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
napoleon_use_param = False
napoleon_use_rtype = False
default_role = "code"

html_theme = "furo"
html_title = f"pyfic {release}"
html_show_copyright = False
html_math_renderer = "mathml"


def write_formula(writer: HTML5Translator, node: nodes.Element) -> None:
    """Write MathML, which browsers draw by themselves. MathJax would need the network."""
    if isinstance(node, nodes.math_block):
        writer.body.append(f"<p>{convert(node.astext(), display='block')}</p>")
    else:
        writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Register the renderer that `html_math_renderer` names."""
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
