"""OPB as people write it: its comments, its names and its spellings."""

import io
from fractions import Fraction

import pytest

import ranksat

OR = "+1 x1 +1 x2 >= 1 ;\n"
NAMED = "+1 pump_b +1 pump_a >= 1 ;\n"


def read(text):
    return ranksat.read(io.StringIO(text), strict=True)


@pytest.mark.parametrize("body", [OR, NAMED])
@pytest.mark.parametrize(
    "prose",
    [
        *("weights 3 5 2 7", "weights 3 5", "weight 3 5 2 7", "t 5", "T 3", "max 3 0", "p 3 4 0"),
        *("w 3 is the width", "xor 3 bits", "xor of two is 1", "ind 2 is the index", "t wmc"),
        *("MUST MULTIPLY BY 2", "#variables are numbered", "see the #variable= field", ""),
    ],
)
def test_prose_changes_nothing(prose, body):
    formula = read(f"* #variable= 2 #constraint= 1\n* {prose}\n{body}")
    assert (ranksat.count(formula), formula.weights) == (3, None)


@pytest.mark.parametrize(
    ("text", "total"),
    [
        ("* ind x1 0\n" + OR, 2),
        ("* p show X2 0 ;\n" + OR, 2),
        ("* w x1 0.3\n* w ~x1 0.7\n" + OR, "1.3"),
        ("* p weight -x1 0.7 0\n" + OR, "1.3"),
        ("* ind pump_a 0\n" + NAMED, 2),
        ("* w pump_a 0.3\n* w ~pump_a 0.7\n" + NAMED, "1.3"),
        ("* xor pump_a pump_b 0\n" + NAMED, 1),
        ("+1 x1 +1 x2 >= 1\n* no semicolons; none\n+1 x2 +1 x3 >= 1", 5),
        ("+1 x1_1 +1 x1_2 +1 x[3, -1] >= 2 ;", 4),
        ("+1 a +1 A +1 größe +1 link(a,b) +1 pump-a +1 x0 >= 6 ;", 1),
        ("* #variable= 3\n+1 x7 +1 y >= 2 ;", 2),
        ("cat + dog >= 1 ;\n" * 1200 + "cow + ~cat >= 2 ;", 1),
        ("cat + cow >= 1 ;", 3),
        ("p + 2q ≥ 2", 2),
        ("1 a 1 c 1 w >= 3", 1),
        ("+2 x1 + -3 x2 - -1 x3 >= 0 ;", 5),
        ("+1.0 x1 +2. x2 +1e1 x3 >= 12.00 ;", 2),
        ("x1-x2>=0; * a remark; and more\n+1 x1 >= 1 ;", 2),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_spelling_gives_its_total(text, total):
    assert ranksat.count(read(text), exact=True) == Fraction(total)


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("min: +2 x1 +3 ;\n+1 x1 >= 1 ;", 5),
        ("max: 10 - a -3\na >= 1", -6),
        ("min: 4 ;", 4),
        ("min: +1.5 x1 -0.25 x2 +0.1 ;\n+1 x1 >= 1 ;", Fraction(27, 20)),
        ("soft: 0.6 ;\n[0.5] +1 x1 >= 1 ;\n[0.6] +1 ~x1 >= 1 ;", Fraction(1, 2)),
    ],
)
def test_an_objective_may_have_constants_and_decimals(text, cost):
    assert ranksat.maxsat(read(text)).cost == cost


def test_names_are_numbered_as_they_first_appear():
    assert read("* ind pump_a 0\n" + NAMED).names == {1: "pump_b", 2: "pump_a"}
    assert read("+1 x2 +1 x1 >= 1 ;").names == {}


@pytest.mark.parametrize(
    "line",
    [
        *("* ind: pump_a 0", "* show 1 0", "* weight 1 0.3", "* w 1 0.3 for the pump"),
        *("* w pmup_a 0.3", "* ind pmup 0", "* xor a b 1"),
    ],
)
def test_a_near_miss_gets_a_warning(line):
    with pytest.warns(ranksat.InputWarning, match=r":2: .* write '\* "):
        assert ranksat.count(io.StringIO(NAMED + line)) == 3


@pytest.mark.parametrize("line", ["c + x1 >= 2 ;", "c >= 1 ;", "cat - x1", "cat +"])
def test_a_comment_that_reads_as_a_sum_gets_a_warning(line):
    with pytest.warns(ranksat.InputWarning, match=":1: .*comment or a sum"):
        assert ranksat.count(io.StringIO(f"{line}\n{OR}")) == 3
    assert ranksat.count(read(f"c +1 x1 >= 1 ;\nc - a remark\n{OR}")) == 3


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("+1 x1 +1 x2 ;", 1, "OPB.*relation"),
        ("+1 a +1 b\n+1 c >= 1", 1, "OPB.*relation"),
        ("3 a ^ 2 b >= 1 ;", 1, "OPB.*'\\^'"),
        ("+1 x1, +1 x2 >= 1 ;", 1, "OPB.*','"),
        ("+1 x1 \u20132 x2 >= 1 ;", 1, "OPB.*term"),
        ("+1_000 x1 >= 1 ;", 1, "1_000"),
        ("+1 x1x2 >= 1 ;", 1, "OPB.*term"),
        ("a-b >= 0 ;", 1, "name or a difference"),
        ("min: +2 -x1 ;", 1, "OPB.*term"),
        ("*\nconstraints\n" + OR, 2, "title"),
        (NAMED + "c + d >= 1 ;", 2, "comment or a sum"),
        ("c + d >= 1 ;\n" + NAMED, 1, "comment or a sum"),
        ("+1 a\nc\n+1 b >= 1 ;", 2, "comment or a sum"),
        ("cat + dog\n+ emu >= 1 ;", 1, "comment or a sum"),
        ("* #variable= 1\n" + NAMED, 2, "'pump_a' is above"),
        ("* ind pump_a pmup_b 0\n" + NAMED, 1, "pmup_b"),
        ("* xor pump_a pump_c 1\n" + NAMED, 1, "variables, then"),
        ("+1 not a >= 1 ;", 1, "no 'not'"),
        ("* ind 2 0\n+1 x2 +1 y >= 1 ;", 1, "two variables"),
        ("* ind x3 0\n" + OR, 1, "above"),
        ("* w x1\n" + OR, 1, "one literal and its weight"),
    ],
)
def test_what_could_mislead_is_refused(text, line, cause):
    with pytest.raises(ranksat.InputError, match=f"^<StringIO>:{line}: .*{cause}"):
        ranksat.count(io.StringIO(text))
