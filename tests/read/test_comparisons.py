"""Each format of constraints against enumeration."""

import io
import operator
import random
from fractions import Fraction
from itertools import product
from math import prod

import pytest

import ranksat

RELATIONS = {
    ">=": operator.ge,
    "<=": operator.le,
    "=": operator.eq,
    ">": operator.gt,
    "<": operator.lt,
    "!=": operator.ne,
}


def read(text, **keywords):
    return ranksat.read(io.StringIO(text), **keywords)


def assignments(variables):
    return [set(each) for each in product(*((one, -one) for one in range(1, variables + 1)))]


def words(*items):
    return " ".join(map(str, items))


class Case:
    """A random file, and what it means as functions of the set of true literals."""

    def __init__(self, kind, seed):
        self.rng = random.Random(seed)
        self.variables = self.rng.randint(1, 7)
        self.hard, self.clauses, self.costs = [], [], []
        size = self.rng.randint(0, 4)
        self.text = "\n".join(getattr(self, kind)(size)) + "\n"

    def literals(self, most=8):
        count = self.rng.randint(0, most)
        return [
            self.rng.choice((1, -1)) * self.rng.randint(1, self.variables) for _ in range(count)
        ]

    def comparison(self, terms):
        """A term is a coefficient and a product of literals. Returns the text and the test."""
        relation = self.rng.choice([*RELATIONS, ">=", "<="])
        bound = sum(each for each, _ in terms if self.rng.random() < 0.5) + self.rng.randint(-1, 1)
        holds = RELATIONS[relation]
        return f"{relation} {bound}", lambda true: holds(self.total(terms, true), bound)

    @staticmethod
    def total(terms, true):
        return sum(each for each, literals in terms if true.issuperset(literals))

    def clause(self):
        self.clauses.append(self.literals(5))
        return words(*self.clauses[-1], 0)

    def knf_line(self):
        literals, bound = self.literals(), self.rng.randint(-1, 4)
        guard = self.rng.choice((1, -1)) * self.rng.randint(1, self.variables)

        def count(true):
            return sum(each in true for each in literals)

        match self.rng.choice("xkgc"):
            case "x":
                self.hard.append(lambda true: count(true) % 2)
                return "x" + words(*literals, 0)
            case "k":
                self.hard.append(lambda true: count(true) >= bound)
                return words("k", bound, *literals, 0)
            case "g":
                self.hard.append(lambda true: count(true) >= bound or guard in true)
                return words("g", bound, guard, *literals, 0)
        return self.clause()

    def knf(self, size):
        return [f"p knf {self.variables} {size}", *(self.knf_line() for _ in range(size))]

    def sum_line(self):
        has_coefficients = self.rng.random() < 0.5
        terms = [
            (self.rng.randint(-3, 9) if has_coefficients else 1, [one]) for one in self.literals()
        ]
        text, holds = self.comparison(terms)
        self.hard.append(holds)
        if has_coefficients:
            return words("w", *(f"{each}*{one}" for each, [one] in terms), text)
        return words(*(one for _, [one] in terms), text)

    def cnf_plus(self, size):
        body = [self.rng.choice((self.sum_line, self.clause))() for _ in range(size)]
        return [f"p cnf+ {self.variables} {size}", *body]

    def wcnf_plus(self, size):
        body = [f"{self.rng.choice((1, 9))} {self.sum_line()}" for _ in range(size // 2)]
        for _ in range(size):
            literals, cost = self.literals(2), self.rng.randint(0, 8)
            self.costs.append(lambda true, one=literals, cost=cost: cost * true.isdisjoint(one))
            body.insert(self.rng.randint(0, len(body)), words(cost, *literals, 0))
        return [f"p wcnf+ {self.variables} {len(body)} 9", *body]

    def products(self, scale=1):
        terms = [
            (self.rng.randint(-5, 9) * scale + 1, self.literals(2) or [one])
            for one in self.literals()
        ]
        spelt = (
            words(f"{each:+}", *(f"x{one}" if one > 0 else f"~x{-one}" for one in literals))
            for each, literals in terms
        )
        return words(*spelt), terms

    def opb_line(self):
        left, terms = self.products(self.rng.choice((1, 1, 2**70)))
        right, holds = self.comparison(terms)
        return f"{left} {right} ;", holds

    def opb(self, size):
        text, terms = self.products()
        goal, sign = self.rng.choice((("min", 1), ("max", -1)))
        self.costs.append(lambda true: sign * self.total(terms, true))
        lines = [self.opb_line() for _ in range(size)]
        self.hard += [holds for _, holds in lines]
        header = f"* #variable= {self.variables} #constraint= {size}"
        return [header, f"{goal}: {text} ;", *(line for line, _ in lines)]

    def wbo(self, size):
        top, body = self.rng.randint(1, 20), []
        for _ in range(size):
            (line, holds), cost = self.opb_line(), self.rng.randint(0, 9)
            self.costs.append(lambda true, holds=holds, cost=cost: cost * (not holds(true)))
            body.append(f"[{cost}] {line}")
        self.hard.append(lambda true: self.cost(true) < top)
        return [f"* #variable= {self.variables}", f"soft: {top} ;", *body]

    def dnf(self, size):
        terms = [self.literals(4) for _ in range(size)]
        self.hard.append(lambda true: any(map(true.issuperset, terms)))
        return [f"p dnf {self.variables} {size}", *(words(*term, 0) for term in terms)]

    def cost(self, true):
        return sum(cost(true) for cost in self.costs) + sum(map(true.isdisjoint, self.clauses))


@pytest.mark.parametrize("kind", ["knf", "cnf_plus", "wcnf_plus", "opb", "wbo", "dnf"])
def test_each_format_agrees_with_enumeration(kind):
    for seed in range(120):
        case = Case(kind, seed)
        formula = read(case.text, strict=True)
        assert formula.variables == case.variables
        feasible = [
            true for true in assignments(case.variables) if all(holds(true) for holds in case.hard)
        ]
        best = ranksat.maxsat(formula, count_optima=True, engine="rank")
        assert (best is None) == (not feasible), case.text
        if feasible:
            costs = [case.cost(true) for true in feasible]
            assert (best.cost, best.optima) == (min(costs), costs.count(min(costs))), case.text
            assert set(best.model) in feasible and case.cost(set(best.model)) == best.cost
        if kind != "wcnf_plus":
            models = [true for true in feasible if not any(map(true.isdisjoint, case.clauses))]
            assert ranksat.count(formula, engine="rank") == len(models), case.text
            weights = {
                one: Fraction(one + 3, 5) for one in range(-7, 8) if 0 < abs(one) <= case.variables
            }
            total = sum(prod(map(weights.get, true)) for true in models)
            assert ranksat.count(formula, weights=weights, exact=True) == total, case.text


@pytest.mark.parametrize(
    "text",
    [
        "+2 x1 +3 ~x2 +1 x3 >= 3 ;",
        "c a remark\n2*x1 + 3*~x2\n* between\n + x3>=+3;",
        "2X1 - 3 x2 +1 x3 ≥ 0; +1 x1 >= 0 ;;",
        "* #variable= 3 #constraint= 1 ;\n* w is prose\n* xor too\n-2 x1 -3 ~x2 -1 x3 < -2 ;",
        "p cnf+ 3 1\nW 2*1 3*-2 1*3>=3",
    ],
)
def test_each_spelling_of_a_sum(text):
    assert ranksat.count(read(text, strict=True)) == 5


def test_every_engine_and_a_saved_tree_serve_every_task(tmp_path):
    formula = read("min: -2 x1 +1 x2 +3 ~x4 ;\n+2 x1 +1 x2 +1 x3 +1 x4 <= 2 ;\n")
    ranksat.decompose(formula).save(tmp_path / "tree")
    for keywords in ({"engine": "paper"}, {"decomposition": tmp_path / "tree"}):
        assert ranksat.count(formula, assumptions=[-2], **keywords) == 5
        best = ranksat.maxsat(formula, assumptions=[-2, 3], **keywords)
        assert (best.cost, best.model, best.falsified) == (0, [-1, -2, 3, 4], [0])
    assert ranksat.count(formula, projection=[1, 2]) == 3
    for keywords in ({"assumptions": [5]}, {"weights": {5: 1}}, {"projection": [5]}):
        with pytest.raises(ranksat.InputError, match="1 to 4"):
            ranksat.count(formula, **keywords)
    with pytest.raises(ranksat.InputError, match="1 to 4"):
        ranksat.count(formula, projection=[1], assumptions=[5])
    assert ranksat.count(formula.clauses) == ranksat.count(formula)
