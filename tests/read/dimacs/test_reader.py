"""CNF and WCNF, well formed and not."""

from fractions import Fraction

import pytest

import ranksat

CLEAN = "p cnf 3 2\n1 2 0\n-1 3 0\n"


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "empty"),
        ("hello\n", 1, "header"),
        ("1 2 0\n", 1, "MaxSAT"),
        ("c\np wcnf 1 1 5\n5 1 0\n", 2, "maxsat"),
        ("p tw 2 1\n1 2\n", 1, "graph"),
        ("p pwcnf 2 1\n1 2 0\n", 1, "promises weights"),
        ("p cnf 9 1\r\n\r\n1 4x 0\r\n", 3, "4x"),
        ("p cnf 9 1\n1 2 c3 0\n", 2, "c3"),
        ("p cnf 9 1\n1_0 0\n", 2, "1_0"),
        ("p cnf 2 1\n1 -0 0\n", 2, "-0"),
        ("p cnf 2 1\n\n1 9 0\n", 3, "above"),
        ("p cnf 2 1\n18446744073709551617 0\n", 2, "limit"),
        (CLEAN + CLEAN, 4, "second header"),
        (CLEAN + "%\n1 0\n", 5, "ends the formula"),
        (CLEAN + "x1 2\n", 4, "x LITERALS 0"),
        ("p cnf 99999999999999 0\n", 1, "limit"),
        (CLEAN + "c p weight 1 1e99999999999999 0\n", 4, "limit"),
        (CLEAN + f"c p weight 1 {'7' * 5000} 0\n", 4, "limit"),
        (CLEAN + "c p weight 1 0,5 0\n", 4, "decimal point"),
        (CLEAN + "c p weight 1 nan 0\n", 4, "not a number"),
        (CLEAN + "c p weight 1 1/0 0\n", 4, "zero"),
        (CLEAN + "c p weight 4 0.5 0\n", 4, "no literal"),
        (CLEAN + "c p weights 1 0.5 0\n", 4, "c p weight"),
        (CLEAN + "c p weight 1 0.5 0\nc p weight 1 0.6 0\n", 5, "differently"),
        (CLEAN + "c p weight 1 0.5 0\nw 2 0.6\n", 5, "mixed"),
        (CLEAN + "w 1 0.5 0\n", 4, "Cachet"),
        (CLEAN + "c weights 1 2\n", 4, "needs 6"),
        ("c t mc\n" + CLEAN + "c p weight 1 0.5 0\n", 1, "has weights"),
        (CLEAN + "c p show 4 0\n", 4, "above"),
    ],
)
def test_bad_input_names_the_file_the_line_and_the_cause(write, content, line, cause):
    path = write(content)
    with pytest.raises(ranksat.InputError, match=cause) as error:
        ranksat.count(path)
    assert str(error.value).startswith(f"{path}:{line}: ")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("-2 1 0\n", "from 0 up"),
        ("-0.5 1 0\n", "from 0 up"),
        ("1e-30 1 0\n1 -1 0\n", "fewer decimal places"),
        ("p wpcnf 2 2\n1 1 0\n2 -1 0\n", "projected"),
        ("c t wmc\np wcnf 2 1\n1 1 0\n", "counting"),
        (f"{2**63} 1 0\n", "limit"),
        (f"{2**63 - 1} 1 0\n" * 3, "add up"),
        (CLEAN + "c p weight 1 0.5 0\n", "counting"),
    ],
)
def test_bad_maxsat_input_is_refused(write, content, cause):
    with pytest.raises(ranksat.InputError, match=cause):
        ranksat.maxsat(write(content))


def test_long_runs_of_comments_hide_no_directive_and_no_line_number(write):
    filler = "c nothing\nc\n" * 2000
    text = f"{filler}{CLEAN}{filler}C\tP WEIGHT 1 1 0\n{filler}c 2 Two\nc MUST MULTIPLY BY 3\n"
    formula = ranksat.read(write(text))
    assert (formula.weights, formula.names, formula.multiplier) == ({1: 1, -1: 0}, {2: "Two"}, 3)
    with pytest.raises(ranksat.InputError, match=":12007: "):
        ranksat.read(write(text + "oops\n"))


@pytest.mark.parametrize(
    "content", ["p cnf 3 5\n1 0\n", "p cnf 3 1\n1 2", "p pcnf 1 0\n", CLEAN + "c p weight 1 7 0\n"]
)
def test_a_doubt_is_a_warning_and_under_strict_an_error(write, content):
    with pytest.warns(ranksat.InputWarning):
        assert len(ranksat.read(write(content)).warnings) == 1
    with pytest.raises(ranksat.InputError):
        ranksat.read(write(content), strict=True)


@pytest.mark.parametrize(
    ("content", "total"),
    [
        ("p cnf 2 1\nc p weight 1 1/4\n1 2 0\n", "5/4"),
        ("c p weight 1 2e+1 0\nc p weight -1 -5E-1 0\np cnf 1 0\n", "39/2"),
        ("p wcnf 2 1\n1 2 0\nw 1 0.3 0\n", "8/5"),
        ("p cnf 3 1\nw 1 0.2\nw 2 -1\n3 0\n", "1"),
        ("p cnf 2 1\nc weights 1 1.1 2 2.2\n1 0\n", "21/5"),
        ("p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 2**3\n", "24"),
        ("p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 1/6\n", "1/2"),
        ("p cnf 2 1\nc p show 1 0\nvp 2 0\n1 2 0\n", "3"),
    ],
)
def test_each_dialect_gives_its_total(write, content, total):
    assert ranksat.count(write(content), exact=True, engine="rank") == Fraction(total)


@pytest.mark.parametrize(
    ("content", "costs"),
    [
        ("h 1 2 0\n3 -1 0\n0 2 0\nH 0\n", [None, 3, 0, None]),
        ("p wcnf 2 3 10\n10 1 0\n11\n2 0\n9.0 -1 0\n", [None, None, 9]),
        (f"p wcnf 1 2 {2**70}\n{2**70} 1 0\n{2**63 - 1} -1 0\n", [None, 2**63 - 1]),
        ("p wcnf 1 2\n7 1 0\n9 -1 0\n", [7, 9]),
        ("c t mc\np wcnf 3 2\n3 1 0\n2 -1 0\n", [3, 2]),
        ("", []),
    ],
)
def test_each_maxsat_dialect_gives_its_costs(write, content, costs):
    assert ranksat.read(write(content), strict=True).costs == costs
