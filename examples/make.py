"""Write the example files into this folder."""

import random
from itertools import combinations
from pathlib import Path

FOLDER = Path(__file__).parent


def write(name, comments, header, lines):
    text = [*(f"c {comment}" for comment in comments), *header, *lines]
    (FOLDER / name).write_text("\n".join(text) + "\n")


def dimacs(literals):
    return " ".join(map(str, [*literals, 0]))


def bicycle():
    """A feature model: one of each group, any extras, and rules between them."""
    groups = {
        "Frame": ["Steel", "Aluminium", "Carbon"],
        "Brakes": ["RimBrakes", "DiscBrakes"],
        "Gears": ["SingleSpeed", "Derailleur", "HubGears"],
        "Drive": ["Chain", "Belt"],
    }
    extras = ["Motor", "Battery", "Lights", "Dynamo", "Rack", "ChildSeat", "TrailerHitch"]
    rules = [
        "Bicycle",
        "-Motor Battery",
        "-Battery Motor",
        "-Motor DiscBrakes",
        "-Lights Dynamo Battery",
        "-Dynamo Lights",
        "-Dynamo -Motor",
        "-Belt -Derailleur",
        "-Carbon -Rack",
        "-ChildSeat Rack",
        "-TrailerHitch Motor",
        "-TrailerHitch RimBrakes",  # a mistake, which makes the hitch a dead feature
    ]
    rules += [f"-{extra} Bicycle" for extra in extras]
    for group, choices in groups.items():
        rules += f"-Bicycle {group}", f"-{group} {' '.join(choices)}"
        rules += (f"-{choice} {group}" for choice in choices)
        rules += (f"-{one} -{other}" for one, other in combinations(choices, 2))
    names = ["Bicycle", *(name for group in groups for name in (group, *groups[group])), *extras]
    number = {name: index for index, name in enumerate(names, 1)}
    number |= {f"-{name}": -index for name, index in number.items()}
    write(
        "bicycle.cnf",
        ["The bicycles that a shop can build.", *(f"{number[name]} {name}" for name in names)],
        [f"p cnf {len(names)} {len(rules)}"],
        [dimacs(map(number.get, rule.split())) for rule in rules],
    )


def sensors():
    """A leak in a water network is heard by a sensor at most six pipes away. Dense."""
    rng, junctions, reach = random.Random(1), 300, 6
    pipes = {junction: [] for junction in range(1, junctions + 1)}
    for junction in range(2, junctions + 1):
        upstream = rng.randrange(1, junction)
        pipes[junction].append(upstream)
        pipes[upstream].append(junction)
    heard_at = []
    for junction in pipes:
        near = {junction}
        for _ in range(reach):
            near |= {other for each in near for other in pipes[each]}
        heard_at.append(dimacs(sorted(near)))
    story = (
        f"A water network has {junctions} junctions. Variable j: a sensor stands at junction j.",
        f"Each junction needs a sensor at most {reach} pipes away.",
    )
    write("sensors.cnf", story, [f"p cnf {junctions} {junctions}"], heard_at)
    prices = [f"{rng.randint(20, 90)} -{junction} 0" for junction in pipes]
    hard = [f"h {clause}" for clause in heard_at]
    write("sensors.wcnf", [*story, "Each site has its price."], [], hard + prices)


def pumps():
    """How likely is it that no water flows, given each part's chance of failure?"""
    chances = {
        "MainsFail": "0.01",
        "DieselFails": "0.1",
        "PumpAFails": "0.02",
        "PumpBFails": "0.02",
    }
    # No water flows if both power sources fail, or both pumps.
    clauses = [dimacs([power, pump]) for power in (1, 2) for pump in (3, 4)]
    names = [f"{index} {name}" for index, name in enumerate(chances, 1)]
    weights = [f"c p weight {index} {chance} 0" for index, chance in enumerate(chances.values(), 1)]
    story = ["The chance that a pumping station delivers no water.", "t wmc"]
    write("pumps.cnf", story + names, ["p cnf 4 4"], weights + clauses)


if __name__ == "__main__":
    bicycle()
    sensors()
    pumps()
