"""Feature models and fault trees, whose files are read whole: which reader takes them."""

from collections.abc import Sequence
from decimal import Decimal

from .._model.statement import Statement
from .._runtime.options import Options
from .document import Document


def read_documents(documents: Sequence[Document], options: Options) -> Statement:
    if not documents[0].is_xml and len(documents) == 1:
        options.refuse_those_of_fault_trees(documents[0].name)
        from .features.uvl import read_uvl

        return read_uvl(documents[0])
    from .markup import FAULT_TREES, parse

    roots = [parse(document) for document in documents if document.is_xml]
    trees = {root.document for root in roots if root.tag in FAULT_TREES}
    if not trees and len(documents) == 1:
        options.refuse_those_of_fault_trees(documents[0].name)
        from .features.featureide import read_featureide

        return read_featureide(roots[0])
    for document in documents:
        if document not in trees:
            raise document.error("only Open-PSA models may have several files; give one file", 1)
    from .fault_trees.tree import read_fault_tree

    hours = None if options.mission_time is None else Decimal(repr(options.mission_time))
    return read_fault_tree(roots, options.top, hours, documents[0].limits)
