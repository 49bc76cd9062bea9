"""Problems that a few lines of dynamic programming solve, as a user states them."""

import io
import math
import random

import ranksat


def knapsack():
    rng = random.Random(50)
    sizes = [rng.randint(1, 1000) for _ in range(50)]
    terms = " ".join(f"+{size} x{at}" for at, size in enumerate(sizes, 1))
    return sizes, sum(sizes) // 2, f"{terms} <= {sum(sizes) // 2} ;\n"


def test_the_fillings_of_a_knapsack():
    sizes, room, text = knapsack()
    ways = [1] + [0] * room
    for size in sizes:
        ways[size:] = map(int.__add__, ways[size:], ways[:])
    assert ranksat.count(io.StringIO(text), engine="rank") == sum(ways)


def test_the_best_filling_of_a_knapsack():
    sizes, room, text = knapsack()
    gains = [size + 100 for size in sizes]
    best = [0] * (room + 1)
    for size, gain in zip(sizes, gains, strict=True):
        best[size:] = map(max, best[size:], [each + gain for each in best])
    missed = " ".join(f"+{gain} ~x{at}" for at, gain in enumerate(gains, 1))
    found = ranksat.maxsat(io.StringIO(f"min: {missed} ;\n{text}"), engine="rank")
    taken = [each - 1 for each in found.model if each > 0]
    assert sum(sizes[at] for at in taken) <= room
    assert sum(gains[at] for at in taken) == best[room] == sum(gains) - found.cost


def test_at_least_half_of_a_thousand():
    votes = [ranksat.Variable(f"v{each}") for each in range(1000)]
    expected = (2**1000 + math.comb(1000, 500)) // 2
    assert ranksat.count(ranksat.at_least(500, votes), engine="rank") == expected


def test_ballots_in_which_one_side_never_trails():
    """Each constraint is on a prefix of the next."""
    votes = [ranksat.Variable(f"v{each}") for each in range(120)]
    leads = (ranksat.at_least((count + 1) // 2, votes[:count]) for count in range(1, 121))
    assert ranksat.count(ranksat.all_of(leads), engine="rank") == math.comb(120, 60)


def test_the_weights_of_a_hamming_code():
    bits = [ranksat.Variable(f"b{each}") for each in range(1, 64)]
    checks = [
        ~ranksat.odd_of(bits[at - 1] for at in range(1, 64) if at >> row & 1) for row in range(6)
    ]
    assert (
        ranksat.count(ranksat.all_of(checks) & ranksat.exactly(3, bits), engine="rank")
        == 63 * 62 // 6
    )


def test_huge_coefficients_cost_no_more_than_their_distinct_sums():
    items = {ranksat.Variable(f"x{each}"): 10**15 + each % 2 for each in range(60)}
    assert ranksat.count(ranksat.at_most(3 * 10**15 + 3, items)) == sum(
        math.comb(60, k) for k in range(4)
    )


def test_a_long_sum_of_which_each_state_reaches_few_values(tmp_path, monkeypatch):
    """DONALD + GERALD = ROBERT has one solution. With the sum as the axis, it takes gigabytes."""
    sizes = dict.fromkeys("DONALGERBT", 0)
    for word, sign in (("DONALD", 1), ("GERALD", 1), ("ROBERT", -1)):
        for place, letter in enumerate(reversed(word)):
            sizes[letter] += sign * 10**place
    rows = [[f"x{10 * row + digit + 1}" for digit in range(10)] for row in range(10)]
    lines = [
        " ".join(f"+1 {one}" for one in own) + " = 1 ;" for own in (*rows, *zip(*rows, strict=True))
    ]
    terms = (
        f"{size * at:+} {row[at]}"
        for size, row in zip(sizes.values(), rows, strict=True)
        for at in range(1, 10)
    )
    path = tmp_path / "puzzle.opb"
    path.write_text("\n".join([*lines, " ".join(terms) + " = 0 ;", ""]))
    monkeypatch.setenv("RANKSAT_WITHOUT", "encoding,planned tables")
    assert ranksat.count(path, engine="rank", threads=1, memory=1) == 1
