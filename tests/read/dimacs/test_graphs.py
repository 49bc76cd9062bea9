"""Graphs in the PACE and DIMACS formats."""

import pytest

import ranksat


@pytest.mark.parametrize(
    "content",
    [
        "p tw 5 5\n1 2\n2 3\n3 4\n4 5\n5 1\n",
        "c\nP EDGE 5 7\ne 1 2\ne 2 1\ne 3 3\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n",
        "x low 2\np edge 5 5\nn cat 1\ne cat 70\ne 70 b\ne b d\ne d 1\ne 1 cat\n",
    ],
)
def test_each_graph_dialect_gives_the_five_cycle(write, content):
    graph = ranksat.decompose(write(content)).parse_tree().graph()
    assert graph == [{(vertex + 1) % 5, (vertex - 1) % 5} for vertex in range(5)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("p tw 2 1\n1 3\n", ":2: vertex"),
        ("p tw 2 1\n1\n", "edge"),
        ("p tw 3 2\ncat dog\ndog emu\n", ":2: .* or a comment"),
        ("", "empty"),
    ],
)
def test_a_bad_graph_is_refused(write, content, cause):
    with pytest.raises(ranksat.InputError, match=cause):
        ranksat.decompose(write(content))
