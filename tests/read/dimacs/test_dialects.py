"""Other tools' lines, and how weights, names and a projection go together."""

import io
import json
from fractions import Fraction

import pytest

import ranksat

pytestmark = pytest.mark.filterwarnings("ignore::ranksat.InputWarning")  # `warnings` is checked

OR = "p cnf 2 1\n1 2 0\n"
GATE = "p cnf 3 3\n-3 1 0\n-3 2 0\n3 -1 -2 0\n"
NAMED = "c 1 3\nc 2 TLS bool\nc 3 link(a,b)\nc 4 clauses follow\nc 4 Lamp\nc 5 1,2\np cnf 5 0\n"


def read(text, **keywords):
    return ranksat.read(io.StringIO(text), **keywords)


@pytest.mark.parametrize(
    ("text", "total", "warnings"),
    [
        ("c max width 63\nc p cnf 9 0\nc p is a chance\nc red 1 2 0\n" + OR, "3", 0),
        ("p cnf 2 1\nc ind 1 2 0\n" + OR, "3", 0),
        (GATE + "c t mc\nc p show 1 2 0\nc p optshow 1 2 3 0\nc MUST MULTIPLY BY 2 0\n", "8", 0),
        (GATE + "c p weight 3 0.3 0\nc p show 1 2 0\nc p optshow 1 2 3 0\n", "2.4", 0),
        (OR + "c p exist 2 0\n", "2", 0),
        (OR + "c p show 1 0\nc p weight 1 0.3 0\nc p weight 2 4 0\nc p weight -2 5 0\n", "1", 1),
        ("p cnf 3 2\nc ind 1 2 0\nw 1 0.25\nw 2 0.6\n1 2 0\n-1 3 0\n", "0.7", 0),
        (OR + "w 1 0.25\nw -1 0.75\nw 2 0.6\nw -2 0.4\n", "0.7", 0),
        (OR + "w 1 0.25\nw -1 0.75\n", "1.25", 1),
        ("w 1 0.25\nw 2 0.6\n" + OR, "0.7", 0),
        ("w 1 0.25 0\np wcnf 2 1\n1 2 0\n", "1.5", 0),
    ],
)
def test_a_line_that_changes_the_answer_is_honoured(text, total, warnings):
    formula = read(text)
    assert Fraction(ranksat.count(formula)) == Fraction(total)
    assert len(formula.warnings) == warnings


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (OR + "c max 1 0\n", 3, "Max#SAT"),
        (OR + "c filler\n" * 2000 + "c max 1 0\n", 2003, "Max#SAT"),
        ("c t amc-complex\n" + OR, 1, "task"),
        (OR + "c p forall 1 0\n", 3, "c p show"),
        (OR + "c p optshow 1 0\n", 3, "there is none"),
        (OR + "c p show 1 0\nc p exist 1 0\n", 4, "both"),
        (OR + "c p weight 1 0.5 + 2i 0\n", 3, "one literal"),
        (OR + "p cnf 2 1\n", 3, "second header"),
        ("(declare-const a Bool)\n", 1, "SMT-LIB"),
        ("aag 1 1 0 1 0\n", 1, "AIGER"),
        ("p cnf 2 1\na 1 0\n", 2, "QDIMACS"),
    ],
)
def test_or_else_it_is_refused(text, line, cause):
    with pytest.raises(ranksat.InputError, match=f":{line}: .*{cause}"):
        read(text)


def test_a_whole_cost_may_have_a_point_or_an_exponent():
    assert read("p wcnf 1 2 4.0\n4.0 1 0\n3.0 -1 0\n").costs == [None, 3]
    assert read("1e+06 1 0\n2.5E1 -1 0\n").costs == [10**6, 25]


def test_the_warning_about_the_header_fits():
    assert "cut off" in read("p cnf 2 2\n1 0\n").warnings[0]
    assert "all of them are used" in read(OR + "1 0\n").warnings[0]


def test_maxsat_says_when_a_plain_cnf_could_have_been_meant(cli):
    _, output, errors = cli("maxsat", "-", stdin=b"1 2 0\n2 -2 0\n")
    assert "c o there is no header" in output and not errors
    assert "no header" not in cli("maxsat", "-", stdin=b"h 2 0\n2 -2 0\n")[1]


def test_a_projected_count_may_have_many_digits():
    formula = ranksat.Formula([[14_301, 14_302]], projection=range(1, 14_301))
    assert ranksat.count(formula) == 2**14_300


def test_a_projection_replaces_the_formulas_own_and_revives_its_weights():
    text = OR + "c 2 Motor\nc p show 1 0\nc p weight 2 0.25 0\n"
    assert read(text).weights == {} and ":5: variable 2 is hidden" in read(text).warnings[0]
    assert ranksat.count(read(text), projection=["Motor"], strict=True) == 1
    assert ranksat.count(io.StringIO(text), projection=[1, 2], strict=True) == 1.25
    assert ranksat.count([[1, 2]], projection=[]) == 1
    for bad in ([3], [-1], ["Belt"], "Motor", 1):
        with pytest.raises(ranksat.InputError):
            ranksat.count(read(text), projection=bad)
    with pytest.raises(ranksat.InputError, match="no projection"):
        ranksat.maxsat([[1, 2]], projection=[1, 2])


def test_weights_from_keywords_follow_the_projection_too():
    keywords = {"weights": {2: 5, -2: 7}, "projection": [1]}
    formula = ranksat.Formula([[1, 2]], **keywords)
    assert (formula.weights, len(formula.warnings)) == ({}, 1)
    assert ranksat.count(formula) == ranksat.count([[1, 2]], **keywords) == 2
    with pytest.raises(ranksat.InputError, match="hidden"):
        ranksat.count([[1, 2]], strict=True, **keywords)
    optional = read(GATE + "c p show 1 2 0\nc p optshow 1 2 3 0\n")
    assert ranksat.count(optional, weights={3: 0.25}, strict=True) == 2.5


def test_a_first_word_serves_as_the_name_where_it_is_unique():
    formula = read("c 1 A bool\nc 2 A int\nc 3 B bool\nc 4 B\nc 4 two words\np cnf 4 1\n4 0\n")
    assert ranksat.count(formula, assumptions=["-B"]) == 0
    with pytest.raises(ranksat.InputError, match="share"):
        ranksat.count(formula, assumptions=["A"])
    with pytest.raises(ranksat.InputError, match="two weights"):
        ranksat.count(formula, weights={"B": 0.5, 4: 0.25})


@pytest.mark.parametrize(
    ("assumed", "literals", "is_doubtful"),
    [
        ("-TLS, link(a,b),Lamp", {-2, 3, 4}, False),
        ("-link(a,b),-1", {-3, -1}, False),
        ("3", {3}, True),
        ("1,2", {1, 2}, True),
    ],
)
def test_the_command_line_matches_whole_names_first(cli, write, assumed, literals, is_doubtful):
    _, output, errors = cli("models", write(NAMED), "--json", "--assume", assumed)
    assert set.intersection(*map(set, json.loads(output)["models"])) == literals
    assert ("read by number" in errors) == is_doubtful


def test_the_command_line_projects(cli, write):
    assert cli("count", write(NAMED), "--projection", "4,link(a,b)")[1].endswith(" int 4\n")
    assert cli("count", write(NAMED), "--projection", "4,,5")[0] == 2
    assert cli("maxsat", write(NAMED), "--projection", "4")[0] == 2
