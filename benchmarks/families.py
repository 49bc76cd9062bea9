"""Write a benchmark formula that has a good decomposition hidden in it.

    families.py FAMILY SIZE PARAMETER [--seed S] [--wcnf] [--tree FILE] > formula

Variable names, polarities and clause order are shuffled, so the file shows no trace of the
construction. --tree also writes the hidden decomposition, in the format of docs/formats.md.
--wcnf writes MaxSAT: every clause is soft, and each variable costs something when it is true
(before the polarities are shuffled).
"""

import argparse
import random
import sys


class Builder:
    """Collects clauses and joins. A node is ("v", variable), ("c", index) or ("j", index)."""

    def __init__(self, size, seed):
        self.size = size
        self.rng = random.Random(seed)
        self.clauses = []
        self.joins = []

    def sign(self):
        return self.rng.choice((1, -1))

    def signed(self, variables):
        return [self.sign() * v for v in variables]

    def clause(self, literals):
        self.clauses.append(literals)
        return ("c", len(self.clauses) - 1)

    def join(self, first, *rest):
        for node in rest:
            self.joins.append((first, node))
            first = ("j", len(self.joins) - 1)
        return first

    def line(self, variables, clauses):
        """Join the variables in order, with each (position, clause) after that variable."""
        after = {v: [] for v in variables}
        for position, literals in clauses:
            after[position].append(self.clause(literals))
        return self.join(*(node for v in variables for node in [("v", v), *after[v]]))


def parse(b, t):
    """A random t-labeling parse tree. Each clause is all positive or all negative."""
    rng = b.rng

    def linear_map():
        images = [0]
        for _ in range(t):
            column = rng.choice([x for x in range(1 << t) if x not in images])
            images += [x ^ column for x in images]
        keep = ~(1 << rng.randrange(t)) if rng.random() < 0.25 else -1
        return [images[x & keep] for x in range(1 << t)]

    def relabel(*sides):
        merged = {}
        for side in sides:
            f = linear_map()
            for label, members in side.items():
                merged.setdefault(f[label], []).extend(members)
        return merged

    parts = [(("v", v), {rng.randrange(1, 1 << t): [v]}, {}) for v in range(1, b.size + 1)]
    for _ in range(b.size):
        literals = []
        parts.append((b.clause(literals), {}, {rng.randrange(1, 1 << t): [literals]}))
    rng.shuffle(parts)
    while len(parts) > 1:
        i = rng.randrange(len(parts) - 1)
        x, y = parts[i : i + 2]
        for variables, clauses in ((x[1], y[2]), (y[1], x[2])):
            g = linear_map()
            for clause_label, members in clauses.items():
                for label, names in variables.items():
                    if (g[clause_label] & label).bit_count() % 2:
                        for literals in members:
                            literals.extend(names)
        parts[i : i + 2] = [(b.join(x[0], y[0]), relabel(x[1], y[1]), relabel(x[2], y[2]))]
    for literals in b.clauses:
        sign = b.sign()
        literals[:] = [sign * v for v in literals] if len(literals) > 1 else []


def domination(b, _):
    """The dominating sets of a random distance-hereditary graph (rank-width 1)."""
    neighbours, origin = {1: {2}, 2: {1}}, {2: 1}
    for v in range(3, b.size + 1):
        u = origin[v] = b.rng.randrange(1, v)
        pendant, false_twin, true_twin = {u}, set(neighbours[u]), neighbours[u] | {u}
        neighbours[v] = b.rng.choice((pendant, false_twin, true_twin))
        for w in neighbours[v]:
            neighbours[w].add(v)
    node = {v: b.join(("v", v), b.clause([v, *sorted(neighbours[v])])) for v in neighbours}
    for v in range(b.size, 1, -1):
        node[origin[v]] = b.join(node[origin[v]], node[v])


def balls(b, radius):
    """One clause for each ball of a random tree, all positive or all negative."""
    neighbours = {v: [] for v in range(1, b.size + 1)}
    parent = {v: b.rng.randrange(1, v) for v in range(2, b.size + 1)}
    for v, p in parent.items():
        neighbours[v].append(p)
        neighbours[p].append(v)
    node = {}
    for v in neighbours:
        ball, rim = {v}, [v]
        for _ in range(radius):
            rim = [w for u in rim for w in neighbours[u] if w not in ball]
            ball.update(rim)
        sign = b.sign()
        node[v] = b.join(("v", v), b.clause([sign * u for u in sorted(ball)]))
    for v in range(b.size, 1, -1):
        node[parent[v]] = b.join(node[parent[v]], node[v])


def groups(b, k):
    """Groups of k variables on a tree. A rule adds a whole neighbouring group to two literals."""
    members = [range(start, start + k) for start in range(1, b.size - k + 2, k)]
    b.size = len(members) * k
    parent = {g: b.rng.randrange(max(0, g - 4), g) for g in range(1, len(members))}
    rules = [[(v + 2, b.signed((v, v + 1, v + 2))) for v in group[:-2]] for group in members]
    for pair in parent.items():
        for here, there in (pair, pair[::-1]):
            sign = b.sign()
            block = [sign * v for v in members[there]]
            rules[here] += [(v + 1, b.signed((v, v + 1)) + block) for v in members[here][:-1]]
    node = [b.line(group, own) for group, own in zip(members, rules, strict=True)]
    for g in range(len(members) - 1, 0, -1):
        node[parent[g]] = b.join(node[parent[g]], node[g])


def intervals(b, longest):
    """Clauses are runs of consecutive variables with random signs: high rank, few states."""
    clauses = []
    for _ in range(b.size):
        length = b.rng.randint(max(2, longest // 4), longest)
        end = b.rng.randint(length, b.size)
        clauses.append((end, b.signed(range(end - length + 1, end + 1))))
    b.line(range(1, b.size + 1), clauses)


def band(b, width, length=3, density=2):
    """Random 3-CNF whose clauses each lie in a window: sparse, of low treewidth."""
    clauses = []
    for _ in range(density * b.size):
        start = b.rng.randint(1, b.size - width + 1)
        variables = b.rng.sample(range(start, start + width), length)
        clauses.append((max(variables), b.signed(variables)))
    b.line(range(1, b.size + 1), clauses)


def frustrated(b, width):
    """Over-constrained 2-CNF in a window, for --wcnf."""
    band(b, width, length=2, density=6)


def cographs(b, _):
    """The total dominating sets of a path of random cographs, each joined fully to the next."""
    neighbours, previous, node = {v: set() for v in range(1, b.size + 1)}, [], None
    literals = {v: [] for v in neighbours}

    def link(one, other):
        for v in one:
            neighbours[v].update(other)
        for v in other:
            neighbours[v].update(one)

    for start in range(1, b.size + 1, 60):
        block = list(range(start, min(start + 60, b.size + 1)))
        parts = [(b.join(("v", v), b.clause(literals[v])), [v]) for v in block]
        while len(parts) > 1:
            x, y = (parts.pop(b.rng.randrange(len(parts))) for _ in range(2))
            if b.rng.random() < 0.3:
                link(x[1], y[1])
            parts.append((b.join(x[0], y[0]), x[1] + y[1]))
        gates = b.rng.sample(block, (len(block) + 1) // 2)
        link(previous, gates)
        previous, node = gates, b.join(node, parts[0][0]) if node else parts[0][0]
    for v, clause in literals.items():
        sign = b.sign()
        clause += (sign * u for u in sorted(neighbours[v]) if len(neighbours[v]) > 1)


def arcs(b, longest):
    """Sensors on a ring road: each clause is an arc, all positive or all negative."""
    clauses = []
    for _ in range(b.size):
        length, start, sign = (
            b.rng.randint(longest // 2, longest),
            b.rng.randrange(b.size),
            b.sign(),
        )
        arc = [(start + step) % b.size + 1 for step in range(length)]
        clauses.append((max(arc), [sign * v for v in arc]))
    b.line(range(1, b.size + 1), clauses)


def mixed(b, radius):
    """Dense balls on half of the variables, tied in a few places to a sparse band on the rest."""
    whole, b.size = b.size, b.size // 2
    balls(b, radius)
    dense, half, b.size = ("j", len(b.joins) - 1), b.size, whole
    clauses = []
    for _ in range(2 * (whole - half)):
        start = b.rng.randint(half + 1, whole - 13)
        variables = b.rng.sample(range(start, start + 14), 3)
        clauses.append((max(variables), b.signed(variables)))
    for v in b.rng.sample(range(half + 1, whole + 1), 2):
        clauses.append((v, b.signed((v, b.rng.randint(1, half)))))
    b.join(dense, b.line(range(half + 1, whole + 1), clauses))


FAMILIES = {
    family.__name__: family
    for family in (
        *(parse, domination, balls, groups, intervals, band, frustrated),
        *(cographs, arcs, mixed),
    )
}


def write_tree(b, order, names, units, path):
    """Write the joins, skipping the leaves of dropped clauses."""
    number = {("v", v): name for v, name in names.items()}
    number.update({("c", c): b.size + 1 + i for i, c in enumerate(order)})
    lines = []

    def join(x, y):
        if x is None or y is None:
            return x or y
        lines.append(f"{x} {y}\n")
        return b.size + len(order) + len(lines)

    for v, c in units.items():
        number["v", v] = join(number["v", v], number["c", c])
    for j, (x, y) in enumerate(b.joins):
        number["j", j] = join(number.get(x), number.get(y))
    with open(path, "w") as out:
        out.write(f"p rd {b.size} {len(order)}\n")
        out.writelines(lines)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("size", type=int, help="number of variables")
    parser.add_argument("parameter", type=int, help="see the family's docstring")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--wcnf", action="store_true")
    parser.add_argument("--tree")
    args = parser.parse_args()

    b = Builder(args.size, args.seed)
    FAMILIES[args.family](b, args.parameter)
    variables = range(1, b.size + 1)
    units = {v: b.clause([-v])[1] for v in variables} if args.wcnf else {}
    names = dict(zip(variables, b.rng.sample(variables, b.size), strict=True))
    literal = {v: b.sign() * name for v, name in names.items()}
    literal.update({-v: -name for v, name in list(literal.items())})
    order = [c for c, literals in enumerate(b.clauses) if literals]
    b.rng.shuffle(order)

    if not args.wcnf:
        print(f"p cnf {b.size} {len(order)}")
    for c in order:
        weight = [b.rng.randint(1, 100)] if args.wcnf else []
        literals = sorted((literal[v] for v in b.clauses[c]), key=abs)
        sys.stdout.write(" ".join(map(str, [*weight, *literals, 0])) + "\n")
    if args.tree:
        write_tree(b, order, names, units, args.tree)


if __name__ == "__main__":
    main()
