import math

import ranksat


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
