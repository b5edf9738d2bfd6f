"""Write equations as MathML, which a browser draws with no script and no downloaded font."""

import re

from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

#: A function's name, around which browsers leave no space: "k sin θ" would read "ksinθ".
_FUNCTION = re.compile(r"<mi>(?=[a-z]{2,}</mi>)")
_SPACED = '<mi style="padding: 0 0.15em">'


def _write(writer: HTML5Translator, node: nodes.Element) -> None:
    is_block = isinstance(node, nodes.math_block)
    try:
        writer.body.append(_FUNCTION.sub(_SPACED, tex2mathml(node.astext().strip(), as_block=is_block)))
    except MathError as error:
        logging.getLogger(__name__).warning("%s", error, location=node)
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))
    return {"parallel_read_safe": True}
