"""Ordinary lines take short paths, which must give what the long ones give."""

import io
import random
import re

import pytest

import ranksat
from ranksat._read import directives, tokens
from ranksat._read.dimacs import constraint_lines
from ranksat._read.opb import comments, reader, variables

NOTHING = re.compile(rb"(?!)")
RELATIONS = (">=", "<=", "=", "<", ">")
ODD_WORDS = "0 -0 +2 007 1_0 99 1.5 2e1 1/0 3/04 - ; c * x0 x1x2 x2a X3 ~~x1 a-b min: > != 0;"


def outcome(text):
    try:
        statement = ranksat.read(io.StringIO(text))._statement
    except ranksat.InputError as error:
        return str(error)
    return repr((statement.clauses.variables, list(statement.clauses), statement[1:]))


def literal(rng):
    return rng.choice((1, -1)) * rng.randint(1, 6)


def weight_lines(rng, keywords):
    usual, closing = rng.choice(keywords), rng.choice(("", " 0"))
    weights = ("0.25", "1", "-1", "3/10", "25e-2", "1.5")
    chosen = rng.sample(range(1, 7), rng.randint(0, 4))
    return [
        f"{usual if rng.random() < 0.95 else rng.choice(keywords)} "
        f"{each if rng.random() < 0.7 else literal(rng)} {rng.choice(weights)}{closing}"
        for each in chosen
    ]


def opb(rng):
    names = rng.choice(("x1 x2 x3 x4 x5 x6", "x6 x02 x2 X3", "a b_1 e5 cat x1 max")).split()

    def terms():
        return " ".join(
            f"{rng.randint(-4, 4):{rng.choice('+-')}} {rng.choice(('', '~'))}{rng.choice(names)}"
            for _ in range(rng.randint(1, 4))
        )

    lines = [f"{terms()} {rng.choice(RELATIONS)} {rng.randint(-3, 3)} ;" for _ in "abc"]
    lines += [f"{rng.choice(('min', 'max'))}: {terms()} ;" for _ in range(rng.choice((0, 1, 1, 2)))]
    rng.shuffle(lines)
    header = rng.choice(("*", "* #variable= 6 #constraint= 3", "* #variable= 4"))
    return [header, *weight_lines(rng, ("* w", "* p weight")), *lines]


def dimacs(rng):
    starts = rng.choices(("", "x", "x ", "k 2 ", "g 1 3 "), k=5)
    lines = [f"{start}{literal(rng)} {literal(rng)} {literal(rng)} 0" for start in starts]
    lines += ["c p show 1 2 5 0"] * rng.randint(0, 1)
    at = rng.randint(0, 5)
    return ["p cnf 6 5", *lines[:at], *weight_lines(rng, ("w", "c p weight")), *lines[at:]]


def damaged(lines, rng):
    pieces = re.split(r"(\s)", "\n".join(lines))
    for _ in range(rng.choice((0, 0, 1, 2))):
        pieces[rng.randrange(len(pieces))] = rng.choice(
            ["", "\n", "\t", rng.choice(ODD_WORDS.split())]
        )
    return "".join(pieces)


@pytest.mark.filterwarnings("ignore::ranksat.InputWarning")
@pytest.mark.parametrize("make", [opb, dimacs])
def test_the_short_paths_change_no_statement_and_no_message(make, monkeypatch):
    rng = random.Random(0)
    texts = [damaged(make(rng), rng) for _ in range(500)]
    monkeypatch.setattr(tokens, "_MANY_LINES", 0)
    short = list(map(outcome, texts))
    monkeypatch.setattr(tokens.Lines, "following", lambda *_: ())
    monkeypatch.setattr(reader.OpbReader, "_read_plain", lambda *_: False)
    monkeypatch.setattr(comments, "_PLAIN_WEIGHT", NOTHING)
    for module in (directives, constraint_lines, variables):
        monkeypatch.setattr(module, "plain_literals", lambda *_: None)
    assert short == list(map(outcome, texts))
    assert sum(each.startswith("(") for each in short) > len(texts) / 4
