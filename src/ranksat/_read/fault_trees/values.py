"""The values of Open-PSA's expressions and parameters."""

from decimal import Context, Decimal, InvalidOperation, localcontext
from fractions import Fraction

from ..._model import bounds
from ..._runtime.limits import Limits
from ..document import shown
from ..markup import Element
from ..recursion import Call, result_of
from .definitions import Definition, Definitions

WORKING = Context(prec=60, Emin=-bounds.WEIGHT_EXPONENT, Emax=bounds.WEIGHT_EXPONENT)
_KEPT = Context(prec=20)  # the digits of a chance, or of its complement if that is smaller
_OTHER_UNITS = ("years", "years-1", "fit")
_REFUSED = {
    "extern-function": "external functions are",
    "test-initiating-event": "tests of an event tree are",
    "test-functional-event": "tests of an event tree are",
}


def as_chance(value: Decimal) -> Fraction:
    if value <= 0.5:
        return Fraction(_KEPT.plus(value))
    return 1 - Fraction(_KEPT.subtract(1, value))


class Values:
    def __init__(self, definitions: Definitions, mission_time: Decimal, limits: Limits) -> None:
        self._definitions, self._mission_time, self._limits = definitions, mission_time, limits
        self._parameters: dict[Definition, Decimal | None] = {}  # None while it is worked out

    def probability(self, expression: Element, scope: str, what: str) -> Decimal:
        """`what` is how a message names it."""
        if expression.tag == "float":
            value = _number(expression)
        else:
            with localcontext(WORKING):
                value = result_of(self._value(expression, scope), self._limits)
        if not 0 <= value <= 1:
            raise expression.error(f"{what} is {value:.6g}; it must be in 0..1")
        return value

    def _value(self, element: Element, scope: str) -> Call[Decimal]:
        match element.tag:
            case "float" | "int":
                return _number(element)
            case "bool":
                return Decimal(element.flag("value"))
            case "system-mission-time":
                _check_unit(element, "hours")
                return self._mission_time
            case "parameter":
                return (yield self._parameter(element, scope))
            case "ite":
                condition, if_true, if_false = element.operands(3)
                chosen = if_true if (yield self._value(condition, scope)) else if_false
                return (yield self._value(chosen, scope))
            case "switch" if element.children:
                *cases, default = element.children
                for condition, chosen in [_pair(case, "case") for case in cases]:
                    if (yield self._value(condition, scope)):
                        return (yield self._value(chosen, scope))
                return (yield self._value(default, scope))
        return (yield self._applied(element, scope))

    def _parameter(self, reference: Element, scope: str) -> Call[Decimal]:
        parameter = self._definitions.referred_to(reference, scope)
        element = parameter.element
        unit = element.attributes.get("unit")
        _check_unit(reference, unit)
        if parameter not in self._parameters:
            if unit in _OTHER_UNITS:
                message = f"{shown(parameter.name)} is in {unit}, and is not converted to hours"
                element.document.warn(message, element.line)
            self._parameters[parameter] = None
            self._parameters[parameter] = yield self._value(parameter.body(1)[0], parameter.scope)
        if (value := self._parameters[parameter]) is None:
            raise reference.error(f"the parameter {shown(parameter.name)} depends on itself")
        return value

    def _applied(self, element: Element, scope: str) -> Call[Decimal]:
        from .functions import FUNCTIONS  # most models have only numbers

        tag, operands = element.tag, element.children
        if tag in _REFUSED:
            raise element.error(f"{_REFUSED[tag]} not supported; give a number for <{tag}>")
        if tag not in FUNCTIONS:
            raise element.unexpected("a number or an expression")
        if tag == "histogram":
            operands = operands[:1] + [each for bin in operands[1:] for each in _pair(bin, "bin")]
        if len(operands) not in FUNCTIONS[tag].arities:
            raise element.error(f"<{tag}> with {len(element.children)} arguments is not supported")
        arguments = []
        for operand in operands:
            arguments.append((yield self._value(operand, scope)))
        try:
            value = Decimal(FUNCTIONS[tag].compute(*arguments))
        except ValueError as complaint:
            raise element.error(f"<{tag}> has no value: {complaint}") from None
        except ArithmeticError:
            value = Decimal("NaN")
        if not value.is_finite():
            listed = ", ".join(f"{argument:.6g}" for argument in arguments[:8])
            raise element.error(f"<{tag}> has no finite value for {listed}")
        return value


def _number(element: Element) -> Decimal:
    text = element["value"]
    if element.children:
        raise element.children[0].unexpected(f"nothing inside <{element.tag}>")
    try:
        value = Decimal(text, WORKING)
    except InvalidOperation:
        value = Decimal("NaN")
    if not value.is_finite() or "_" in text:
        cure = "a decimal point" if "," in text else "a form such as 0.25 or 2.5e-1"
        raise element.error(f"{shown(text)} is not a number; write it with {cure}")
    if abs(value.adjusted()) > bounds.WEIGHT_EXPONENT:
        raise element.error(f"the exponent is past the limit of {bounds.WEIGHT_EXPONENT}")
    return value


def _pair(element: Element, tag: str) -> list[Element]:
    if element.tag != tag:
        raise element.unexpected(f"a <{tag}>")
    return element.operands(2)


def _check_unit(reference: Element, unit: str | None) -> None:
    asked = reference.attributes.get("unit", unit)
    if unit and asked != unit:
        raise reference.error(f"the value is in {unit[:80]}, and units are not converted")
