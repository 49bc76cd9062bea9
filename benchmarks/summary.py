"""Tables and a plot from the results of compare.py."""

import html
import math
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median

import peer

PACKAGES = "ranksat pyganak d4solver tididi-cnf python-sat hermax ortools"
COLOURS = {"ranksat": "#0b4fa8"} | {
    name: colour
    for names in (peer.COUNTERS, peer.OPTIMISERS)
    for name, colour in zip(names, ("#d55e00", "#009e73", "#cc79a7"), strict=True)
}
WIDTH, HEIGHT, MARGIN, COLUMNS = 270, 190, 40, 3  # of the panels
FASTEST = 0.02  # seconds, at the foot of a panel


def is_solved(run):
    return run["answer"] is not None


def solvers_of(rows):
    return ["ranksat", *rows[0]["peers"]]


def solved_runs(rows, solver):
    return [
        row["runs"][solver]
        for row in rows
        if solver in row["runs"] and is_solved(row["runs"][solver])
    ]


def seconds(row, solvers):
    """Of the fastest. Without an answer, that counts as the whole limit."""
    runs = (run for solver in solvers for run in solved_runs([row], solver))
    return min((run["seconds"] for run in runs), default=row["limit"])


def table(heading, *rows):
    def escaped(cell):  # a file's name stays text
        return re.sub(r"([\\`*<>\[\]|&])", r"\\\1", " ".join(str(cell).split()))

    lines = heading, ["---"] * len(heading), *rows
    return "".join(f"| {' | '.join(map(escaped, line))} |\n" for line in lines)


def overview(suites):
    """A line for each suite: the formulas solved, and the time of the fastest peer over ours."""
    lines = []
    for suite, rows in suites.items():
        peers, limit = rows[0]["peers"], rows[0]["limit"]
        pairs = [(seconds(row, ["ranksat"]), seconds(row, peers)) for row in rows]
        ratios = [theirs / ours for ours, theirs in pairs if min(ours, theirs) < limit]
        lines.append(
            [
                f"{suite}: {len(rows)}, {limit:g} s each",
                len(solved_runs(rows, "ranksat")),
                ", ".join(f"{each} {len(solved_runs(rows, each))}" for each in peers),
                sum(theirs < limit for _, theirs in pairs),
                f"{geometric_mean(ratios or [1]):.2f}",
                f"{sum(ratio < 1 for ratio in ratios)}, {sum(ratio < 0.5 for ratio in ratios)}",
            ]
        )
    heading = (
        "Formulas",
        "ranksat",
        "Peers",
        "Some peer",
        "Speed-up",
        "A peer is faster, twice as fast",
    )
    return table(heading, *lines)


def details(rows):
    def cell(row, solver):
        return "".join(f"{run['seconds']:.2f}" for run in solved_runs([row], solver)) or "-"

    def memory(solver):
        peaks = [run["megabytes"] for run in solved_runs(rows, solver)]
        return f"{median(peaks):.0f}, {max(peaks):.0f}" if peaks else "-"

    solvers = solvers_of(rows)
    body = ([row["name"], *(cell(row, each) for each in solvers)] for row in rows)
    peaks = ["Peak MiB when solved: median, most", *map(memory, solvers)]
    return table(["Seconds", *solvers], *body, peaks)


def panel(suite, rows):
    """A cactus plot: how many formulas each solver finishes within a time."""
    limit, right, foot = rows[0]["limit"], WIDTH - 10, HEIGHT - MARGIN

    def height(seconds):
        share = math.log(max(seconds / FASTEST, 1), limit / FASTEST)
        return round(foot - (foot - 25) * share)

    yield f'<text x="{MARGIN}" y="15" font-weight="bold">{html.escape(suite)}</text>'
    yield f'<text x="{right}" y="{foot + 14}" text-anchor="end">{len(rows)} formulas</text>'
    for tick in (each for each in sorted({0.1, 1, 10, limit}) if each <= limit):
        yield f'<path d="M{MARGIN} {height(tick)}H{right}" stroke="#ddd"/>'
        yield f'<text x="{MARGIN - 4}" y="{height(tick) + 4}" text-anchor="end">{tick:g} s</text>'
    yield f'<path d="M{MARGIN} 25V{foot}H{right}" stroke="#888" fill="none"/>'
    legend = []
    for solver in solvers_of(rows):
        colour = COLOURS[solver]
        times = sorted(run["seconds"] for run in solved_runs(rows, solver))
        points = " ".join(
            f"{MARGIN + (right - MARGIN) * count // len(rows)},{height(seconds)}"
            for count, seconds in enumerate(times, 1)
        )
        if times:
            yield f'<polyline points="{points}" stroke="{colour}" stroke-width="2" fill="none"/>'
            legend.append(f'<tspan dx="8" fill="{colour}">{solver}</tspan>')
    yield f'<text x="{MARGIN - 8}" y="{foot + 28}">{"".join(legend)}</text>'


def plot(suites):
    size = f"0 0 {COLUMNS * WIDTH} {math.ceil(len(suites) / COLUMNS) * HEIGHT}"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{size}" font-family="sans-serif"'
        ' font-size="11">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for place, (suite, rows) in enumerate(suites.items()):
        row, column = divmod(place, COLUMNS)
        lines += f'<g transform="translate({column * WIDTH} {row * HEIGHT})">', *panel(suite, rows)
        lines.append("</g>")
    return "\n".join([*lines, "</svg>", ""])


def setting():
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, "
        f"Python {platform.python_version()}.\n"
        + ", ".join(f"{package} {version(package)}" for package in PACKAGES.split())
        + ".\n"
    )


def summarise(results, folder):
    suites = {}
    for row in results:
        suites.setdefault(row["suite"], []).append(row)
    parts = [setting(), overview(suites)]
    for suite, rows in suites.items():
        parts += f"## {suite}\n", details(rows)
    (folder / "summary.md").write_text("\n".join(parts))
    (folder / "comparison.svg").write_text(plot(suites))
