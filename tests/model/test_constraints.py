"""The normal forms of parities and sums."""

import io

import ranksat
from ranksat._model.constraints import Linear, Parity, normal_form, parity, simplified


def linear(*arguments, **more):
    return simplified(normal_form(*arguments, **more))


def read(text, **keywords):
    return ranksat.read(io.StringIO(text), **keywords)


def test_the_normal_forms():
    assert parity([3, -1, 2, 2, 5]) == [Parity((-1, 3, 5))]
    assert (parity([1, -1]), parity([1, 1]), parity([-2])) == ([], [[]], [[-2]])
    assert linear([(2, 1), (-4, 2), (6, 3), (2, 1)], 1, 5) == [
        Linear(((2, 1), (2, -2), (3, 3)), 3, 4)
    ]
    assert linear([(3, 1), (5, 2)], 2, None, guard=7) == [[1, 2, 7]]
    statement = read("p knf 4 2\nk 1 1 2 3 4 0\nk 3 -4 -3 -2 -1 0\n")._statement
    assert statement.constraints == (Linear(((1, 1), (1, 2), (1, 3), (1, 4)), 1, 1),)
