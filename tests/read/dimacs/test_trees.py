"""Decomposition files."""

import pytest

import ranksat


def test_a_version_1_decomposition_file_opens(write):
    tree = write("c any comment\np rd 2 1\n1 3\n4 2\n")
    assert ranksat.count([[1, -2]], decomposition=tree) == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("p rd 2 2\n", ":1: the tree is for"),
        ("p rd 2 1\n1 3\n", "never joined"),
        ("p rd 2 1\n1 3\n1 2\n", ":3: node 1 is joined a second"),
        ("p rd 2 1\n1 4\n", ":2: node 4 does not exist"),
        ("p rd 2 1\n1 3\n4 2\n5 5\n", ":4: node 5"),
        ("1 3\n", "header"),
    ],
)
def test_a_tree_that_does_not_fit_is_refused(write, content, cause):
    with pytest.raises(ranksat.InputError, match=cause):
        ranksat.count([[1, -2]], decomposition=write(content))
