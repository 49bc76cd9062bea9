"""OPB as tools write it."""

import io

import pytest

import ranksat


def read(text, **keywords):
    return ranksat.read(io.StringIO(text), **keywords)


def test_a_header_or_a_parity_in_a_comment_is_honoured():
    assert ranksat.count(read("* #constraint= 1 #variable= 3\n+1 x1 >= 1 ;\n")) == 4
    assert ranksat.count(read("* xor x1 x2 0\n* xor x2 x3 1\n+1 x1 +1 x2 >= 1 ;\n")) == 1


def test_the_command_line_shows_no_helper(cli):
    output = cli("maxsat", "-", stdin=b"max: +3 x1 x2 -1 x3 ;\n+1 x3 +1 ~x1 >= 1 ;\n")[1]
    assert output.endswith("o -2\ns OPTIMUM FOUND\nv 111\n") and "opposite sign" in output


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("* #variable= 1\n+1 x2 >= 1 ;\n", 2, "above"),
        ("+1 x1 >= 1 ;\n+1 x1 >= 1", 2, "cut off"),
        ("+1 x1 >= 1\n+1 x2 >= 1 ;\n", 2, "missing"),
        ("+1.5 x1 >= 1 ;\n", 1, "1.5"),
        ("+1 x1 +1 y? >= 1 ;\n", 1, "found"),
        ("+1 x1 +2 >= 1 ;\n", 1, "term"),
        ("x1 x2 >= 1 ;\n", 1, "sum or a product"),
        ("+1 x1 => 1 ;\n", 1, "no relation"),
        ("[2] +1 x1 >= 1 ;\n", 1, "soft:"),
        ("min: +1 x1 ;\nmin: +1 x2 ;\n", 2, "second objective"),
        ("* xor x1 x2\n", 1, "0 or 1"),
        ("* only prose\n", 1, "empty"),
        (f"*\nmin: +{2**63} x1 ;\n", 2, "past the limit"),
        ("min: +1 x1 ;\n* w 1 0.5\n* w -1 0.5\n", 2, "for counting"),
    ],
)
def test_bad_input_names_the_line_and_the_cause(text, line, cause):
    with pytest.raises(ranksat.InputError, match=f"^<StringIO>:{line}: .*{cause}"):
        ranksat.maxsat(io.StringIO(text))
