"""How many decisions a second branching makes, beside Ganak. Each tries both values of a variable.

    python benchmarks/decisions.py FILE.cnf ...

Only the search is timed, as each solver reports it. ranksat's time includes any search that it
gave up for a simpler form. The extra ranksat[benchmark] installs Ganak.
"""

import argparse
import json
import re
import sys

import peer
from timing import RANKSAT, timed

OTHER_METHODS = "elementwise join,diagrams,tables,listing,slices"


def by_ranksat(path, seconds):
    command = [RANKSAT, "count", path, "--json", "--engine", "rank", "--threads", 1]
    done = timed(command, seconds, variables={"RANKSAT_WITHOUT": OTHER_METHODS})
    if done.code != 0:
        return None
    report = json.loads(done.output)
    is_branched = "branch" in report["seconds"] and "planned tables" not in report["methods"]
    return (report["steps"] / 2, report["seconds"]["branch"]) if is_branched else None


def by_ganak(path, seconds):
    done = timed([sys.executable, __file__, path, "--ganak-only"], seconds)

    def total(label):
        return sum(map(float, re.findall(rf"^c o {label}\s+([\d.]+)", done.output, re.MULTILINE)))

    searched = total("count time:") - total(r"\[td\] decompose time:")
    thousands = re.findall(r"decisions K\s+(\d+)", done.output)
    return (1_000 * int(thousands[-1]), searched) if done.code == 0 and thousands else None


def cells(found):
    if found is None:
        return "– | –"
    decisions, seconds = found
    return f"{decisions:,.0f} | {decisions / seconds:,.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--ganak-only", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    for path in arguments.paths:
        if arguments.ganak_only:
            peer.ganak(*peer.read(path, weighted=False), *peer.weights_and_shown(path), verbose=1)
        else:
            found = (solver(path, arguments.seconds) for solver in (by_ranksat, by_ganak))
            print(f"| {path} |", " | ".join(map(cells, found)), "|", flush=True)


if __name__ == "__main__":
    main()
