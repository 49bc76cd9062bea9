"""A comment is prose, a directive, a damaged directive, or a near miss."""

import io

import pytest

import ranksat

OR = "p cnf 3 1\n1 2 3 0\n"
FILLER = "c filler\n" * 1500  # from here on, the reader passes over runs of comments


def read(text, **keywords):
    return ranksat.read(io.StringIO(text), **keywords)


@pytest.mark.parametrize(
    "prose",
    [
        *("c T 3", "c t = 3", "c t 0.5 s", "c t mcs were found", "c t mc is the usual task"),
        *("c show 2 examples below", "c weight of the pump", "c independent events", "c w 3"),
        *("c ind 3 is the index of row 0", "c weights 1 to 10", "c weights 3 and 5 are large"),
        *("c p 3 4 0", "c p weight is 3 for all pumps", "c p show the results", "c project 2"),
        *("c must multiply by the weights", "c c p show 1 0", "cr is a carriage return"),
    ],
)
def test_prose_changes_nothing(prose):
    assert ranksat.count(read(f"{prose}\n{OR}", strict=True)) == 7
    assert read(f"p wcnf 3 1\n{prose}\n2 1 0\n", strict=True).costs == [2]


@pytest.mark.parametrize("filler", ["", FILLER], ids=["early", "late"])
@pytest.mark.parametrize(
    ("line", "spelling"),
    [
        *((line, "c p show") for line in ("c ind: 1 2 0", "c ind [1, 2] 0", "c show 1 2 0")),
        *((line, "c p show") for line in ("C IND=1,2", "cp show 1 0", "c vp 1 0", "c p ind 1 2")),
        *((line, "c p show") for line in ("c ind x1 x2 0", "c Sampling set: 1 2", "c proj 1 0")),
        *((line, "c p weight") for line in ("c weight 1 0.3 0", "c w 1 0.3 0", "c w: -1 3/10")),
        *((line, "c p show") for line in ("c show 1 2 0 c inputs", "c projected variables: 1 2")),
        ("c w 1 0.3 # the pump", "c p weight"),
        ("c weights: 1 2 3 4 5 6", "c weights"),
        ("c ind pump valve 0", "c p show"),
        ("c exist 1 2 0", "c p exist"),
        ("c multiply by 4", "c MUST MULTIPLY BY"),
    ],
)
def test_a_near_miss_gets_one_warning_with_the_right_spelling(line, spelling, filler):
    with pytest.warns(ranksat.InputWarning, match=f"write '{spelling} ") as caught:
        assert ranksat.count(io.StringIO(f"{OR}{filler}{line}\n{line}\n")) == 7
    assert len(caught) == 1


@pytest.mark.parametrize(
    "line", ["c ind 1 two 3 0", "c ind 1 2 0 are shown", "cr 1 4 0", "c p weight 1 0.3 for a pump"]
)
def test_a_damaged_directive_is_an_error(line):
    with pytest.raises(ranksat.InputError, match=":3: "):
        read(f"{OR}{line}\n")


@pytest.mark.parametrize(
    ("text", "total"),
    [
        (OR + "cr 1 2 0\n", 4),
        ("cr 1 0\n" + OR + FILLER + "CR 2 0\n", 4),
        ("p cnf 3 1 c the header\nx1 2 3 0 c parity = odd\n", 4),
        ("p knf 3 2\nk 2 1 2 3 0 c note\ng 3 1 2 3 0\tc\n", 3),
        ("p cnf+ 3 1\n1 2 3 <= 1 c note\n", 4),
        (OR + "c p show 1 2 0 c the inputs\n", 4),
        (OR + "vp 1 0 c ind 2 0\n", 4),
        ("p cnf 1 1\nw 1 0.25 c pump\n1 0\n", 0.25),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_directive_is_honoured_and_any_line_may_end_with_a_comment(text, total):
    assert ranksat.count(read(text, strict=True)) == total


@pytest.mark.parametrize("start", ["o 1 0", "a 1 0", "nnf 3 2 1"])
def test_a_d_dnnf_is_named_as_such(start):
    with pytest.raises(ranksat.InputError, match=r":1: .*d-DNNF"):
        ranksat.count(io.StringIO(start + "\nt 2 0\n1 2 1 0\n"))
