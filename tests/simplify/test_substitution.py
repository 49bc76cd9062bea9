import random
from collections import Counter

import pytest

import ranksat


@pytest.mark.parametrize("is_at_most", [True, False])
def test_hidden_items_of_a_one_sided_budget_need_no_sets_of_states(only, is_at_most):
    only()  # the quick rules must leave nothing of a budget that only one item is shown of
    items = {ranksat.Variable(f"x{at}"): 2 + at % 7 for at in range(200)}
    budget = ranksat.at_most(50, items) if is_at_most else ranksat.at_least(50, items)
    assert ranksat.count(budget, projection=["x0"]) == 2


def test_a_projected_knapsack_is_the_knapsack_of_its_shown_items():
    rng = random.Random(0)
    sizes = [rng.randint(1, 60) for _ in range(120)]
    items = {ranksat.Variable(f"x{at}"): size for at, size in enumerate(sizes)}
    ways = Counter({0: 1})
    for size in sizes[:60]:
        ways += Counter({total + size: own for total, own in ways.items() if total + size <= 900})
    shown = [f"x{at}" for at in range(60)]
    assert ranksat.count(ranksat.at_most(900, items), projection=shown) == ways.total()
