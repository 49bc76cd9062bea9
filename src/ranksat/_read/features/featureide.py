"""FeatureIDE's XML."""

from ..._model.constraints import Clause
from ..._model.statement import Statement
from ..markup import Element
from ..recursion import Call, result_of
from .model import FeatureModel

_FEATURES = ("and", "or", "alt", "feature")
_NOTES = frozenset({"description", "graphics", "attribute", "property", "tags"})
_IDLE_SECTIONS = ("properties", "calculations", "comments", "featureOrder")


def read_featureide(root: Element) -> Statement:
    model, limits = FeatureModel(root.document), root.document.limits
    rules: list[Element] = []
    for section in root.children:
        if section.tag == "struct":
            for element in _meaningful(section):
                result_of(_add_feature(element, None, model), limits)
        elif section.tag == "constraints":
            rules += _meaningful(section)
        elif section.tag == "imports":
            raise section.error("imports are not supported; merge the models into one")
        elif section.tag not in _IDLE_SECTIONS and section.tag not in _NOTES:
            raise section.unexpected("<struct> or <constraints>")
    if not model.features:
        raise root.error("the model has no feature; expected its root under <struct>")
    for rule in rules:
        if rule.tag != "rule":
            raise rule.unexpected("a <rule>")
        (formula,) = rule.operands(1, without=_NOTES)
        if clause := _as_clause(formula, model):
            model.clauses.append(clause)
        else:
            model.rules.require(result_of(_part(formula, model), limits))
    return model.statement()


def _meaningful(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag not in _NOTES]


def _add_feature(element: Element, parent: int | None, model: FeatureModel) -> Call[int]:
    if element.tag not in _FEATURES:
        raise element.unexpected("<and>, <or>, <alt> or <feature>")
    feature = model.add_feature(element["name"], parent, element.line)
    is_group = element.tag in ("or", "alt")
    bound = []  # the members of the group, or else the mandatory children
    for child in _meaningful(element):
        number = yield _add_feature(child, feature, model)
        if is_group or ("mandatory" in child.attributes and child.flag("mandatory")):
            bound.append(number)
    if bound:
        least = 1 if is_group else len(bound)
        model.add_group(feature, bound, least, 1 if element.tag == "alt" else len(bound))
    return feature


def _variable(element: Element, model: FeatureModel) -> int:
    if element.children:
        raise element.children[0].unexpected("the name of a feature")
    return model.features.get(element.text) or model.feature(element.text.strip(), element.line)


def _as_clause(formula: Element, model: FeatureModel) -> Clause | None:
    """Most rules are one clause, and need no expression."""
    clause, pending = [], [(formula, 1)]
    while pending:
        element, sign = pending.pop()
        tag, operands = element.tag, element.children
        if tag == "var":
            clause.append(sign * _variable(element, model))
        elif tag == "not" and len(operands) == 1:
            pending.append((operands[0], -sign))
        elif tag == ("disj" if sign > 0 else "conj"):
            pending += [(operand, sign) for operand in reversed(operands)]
        elif tag == "imp" and sign > 0 and len(operands) == 2:
            pending += (operands[1], 1), (operands[0], -1)
        else:
            return None
    return clause


def _part(element: Element, model: FeatureModel) -> Call[int]:
    rules = model.rules
    if element.tag == "var":
        return rules.literal(_variable(element, model))
    parts = []
    for operand in element.children:
        parts.append((yield _part(operand, model)))
    match element.tag:
        case "conj":
            return rules.all_of(parts)
        case "disj":
            return rules.any_of(parts)
        case "atmost1":
            return rules.at_most_one(parts)
        case "not":
            element.operands(1)
            return rules.negation(*parts)
        case "imp" | "eq":
            element.operands(2)
            return (rules.implication if element.tag == "imp" else rules.equivalence)(*parts)
    raise element.unexpected("var, not, conj, disj, imp, eq or atmost1")
