"""Tree decompositions from FlowCutter's balanced cuts, if the library goatd is installed.

goatd cannot be interrupted, and aborts when memory runs out, so it runs in a child process.
"""

from __future__ import annotations

from contextlib import closing
from functools import partial
from importlib.util import find_spec

from .._runtime.child import Child
from .._runtime.limits import Limits
from .elimination import Edges, Elimination, from_bags

_MOST_VERTICES = 100_000  # goatd refuses more


def flow_cutter(vertices: int, edges: Edges, limits: Limits) -> Elimination | None:
    """None if goatd is missing, cannot take the graph, or fails. Other builders then serve."""
    if vertices > _MOST_VERTICES or find_spec("goatd") is None:
        return None
    with closing(Child(partial(_bags_and_links, vertices, edges))) as child:
        child.wait(limits)
    if not child.has_replied:
        return None
    bags, links = child.reply
    return from_bags(vertices, bags, links, limits)


def _bags_and_links(vertices: int, edges: Edges) -> tuple[list[list[int]], Edges]:
    import goatd

    found = goatd.decompose(goatd.Graph(vertices, edges), order="flowcutter", steps=1)
    return found.bags, found.edges
