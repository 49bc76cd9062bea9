"""Tables and a plot from the results of compare.py."""

import html
import math
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median

PACKAGES = "ranksat pyganak d4solver tididi-cnf python-sat hermax ortools"
COLOURS = "#0b4fa8", "#d55e00", "#009e73", "#cc79a7"  # ranksat, and the three peers
WIDTH, HEIGHT, MARGIN, COLUMNS = 270, 190, 40, 3  # of the panels
FASTEST = 0.05  # seconds, at the foot of a panel


def is_solved(run):
    return run["answer"] is not None


def seconds(row, solver):
    """A run without an answer counts as having taken the whole limit."""
    run = row["runs"][solver]
    return run["seconds"] if is_solved(run) else row["limit"]


def table(heading, *rows):
    def escaped(cell):  # a file's name stays text
        return re.sub(r"([\\`*<>\[\]|&])", r"\\\1", " ".join(str(cell).split()))

    lines = heading, ["---"] * len(heading), *rows
    return "".join(f"| {' | '.join(map(escaped, line))} |\n" for line in lines)


def overview(rows):
    solvers, counts, memory = list(rows[0]["runs"]), [], []
    for solver in solvers:
        runs = [row["runs"][solver] for row in rows if is_solved(row["runs"][solver])]
        handed = sum(run["by"] != "rank" for run in runs)
        counts.append(f"{len(runs)} ({handed} by a peer)" if solver == "auto" else len(runs))
        peaks = [run["megabytes"] for run in runs]
        memory.append(f"{median(peaks):.0f}, {max(peaks):.0f}" if peaks else "-")
    ratios = [
        min(seconds(row, each) for each in solvers[2:]) / seconds(row, "rank")
        for row in rows
        if any(is_solved(row["runs"][each]) for each in ("rank", *solvers[2:]))
    ]
    slowing = [seconds(row, "rank") / seconds(row, "auto") for row in rows]
    text = table(
        [f"{len(rows)} formulas, {rows[0]['limit']:g} s each", *solvers],
        ["solved", *counts],
        ["peak MiB when solved: median, most", *memory],
    )
    return text + (
        f"\nOver the fastest peer of each formula, `rank` is {geometric_mean(ratios or [1]):.2f}x "
        f"as fast in the geometric mean. Of the {len(ratios)} that either solves, it is slower on "
        f"{sum(ratio < 1 for ratio in ratios)}, and more than twice as slow on "
        f"{sum(ratio < 0.5 for ratio in ratios)}. "
        f"`auto` has {geometric_mean(slowing):.2f} of its speed.\n"
    )


def details(rows):
    def cell(run):
        return f"{run['seconds']:.2f}" if is_solved(run) else "-"

    body = ([row["name"], *map(cell, row["runs"].values())] for row in rows)
    return table(["seconds", *rows[0]["runs"]], *body)


def panel(suite, rows):
    """A cactus plot: how many formulas each solver finishes within a time."""
    limit, right, foot = rows[0]["limit"], WIDTH - 10, HEIGHT - MARGIN

    def height(seconds):
        share = math.log(max(seconds / FASTEST, 1), limit / FASTEST)
        return round(foot - (foot - 25) * share)

    yield f'<text x="{MARGIN}" y="15" font-weight="bold">{html.escape(suite)}</text>'
    yield f'<text x="{right}" y="{foot + 14}" text-anchor="end">{len(rows)} formulas</text>'
    for tick in (each for each in (0.1, 1, 10, 100) if each <= limit):
        yield f'<path d="M{MARGIN} {height(tick)}H{right}" stroke="#ddd"/>'
        yield f'<text x="{MARGIN - 4}" y="{height(tick) + 4}" text-anchor="end">{tick} s</text>'
    yield f'<path d="M{MARGIN} 25V{foot}H{right}" stroke="#888" fill="none"/>'
    solvers = [each for each in rows[0]["runs"] if each != "auto"]
    legend = []
    for solver, colour in zip(solvers, COLOURS, strict=True):
        runs = (row["runs"][solver] for row in rows)
        times = sorted(run["seconds"] for run in runs if is_solved(run))
        points = " ".join(
            f"{MARGIN + (right - MARGIN) * count // len(rows)},{height(seconds)}"
            for count, seconds in enumerate(times, 1)
        )
        if times:
            yield f'<polyline points="{points}" stroke="{colour}" stroke-width="2" fill="none"/>'
            name = "ranksat" if solver == "rank" else solver
            legend.append(f'<tspan dx="8" fill="{colour}">{name}</tspan>')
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
    parts = [setting()]
    for suite, rows in suites.items():
        parts += f"## {suite}\n", overview(rows), details(rows)
    (folder / "summary.md").write_text("\n".join(parts))
    (folder / "comparison.svg").write_text(plot(suites))
