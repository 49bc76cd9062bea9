"""Tables and plots from the results of compare.py."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median

PACKAGES = "ranksat goatd pyganak d4solver tididi-cnf python-sat hermax ortools"
SCALINGS = {"size": (1, "N, in domination N 0"), "width": (2, "W, in band 500 W")}
STYLES = (  # rank, auto, and the three peers
    {"color": "#0b4fa8", "linewidth": 2.4},
    {"color": "#56b4e9", "linestyle": "--"},
    *({"color": colour} for colour in ("#d55e00", "#009e73", "#cc79a7")),
)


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
    text = table(
        [f"{len(rows)} formulas, {rows[0]['limit']:g} s each", *solvers],
        ["solved", *counts],
        ["peak MiB when solved: median, most", *memory],
    )
    return text + (
        f"\nOver the fastest peer of each formula, `rank` is {geometric_mean(ratios or [1]):.2f}x "
        f"as fast in the geometric mean. Of the {len(ratios)} that either solves, it is slower on "
        f"{sum(ratio < 1 for ratio in ratios)}, and more than twice as slow on "
        f"{sum(ratio < 0.5 for ratio in ratios)}.\n"
    )


def details(rows):
    def cell(run):
        return f"{run['seconds']:.2f}" if is_solved(run) else "-"

    body = ([row["name"], *map(cell, row["runs"].values())] for row in rows)
    return table(["seconds", *rows[0]["runs"]], *body)


def draw(panel, suite, rows, measure):
    """A cactus plot or, for a suite that scales one formula, a point for each size."""
    field, label = SCALINGS.get(suite, (None, "formulas solved"))
    for solver, style in zip(rows[0]["runs"], STYLES, strict=True):
        done = [row for row in rows if is_solved(row["runs"][solver])]
        values = [row["runs"][solver][measure] for row in done]
        if field is None:
            panel.plot(
                range(1, len(done) + 1), sorted(values), marker=".", ms=3, label=solver, **style
            )
        else:
            sizes = [int(row["name"].split()[field]) for row in done]
            panel.plot(sizes, values, marker="o", ms=4, label=solver, **style)
    what, unit = ("Time", "seconds") if measure == "seconds" else ("Memory", "peak MiB")
    title = suite if field is None else f"{what} against {suite}"
    panel.set(title=title, xlabel=label, ylabel=unit, yscale="log")
    if suite == "size":
        panel.set_xscale("log")
    else:
        panel.locator_params("x", integer=True)
    for axis in (panel.xaxis, panel.yaxis):
        if axis.get_scale() == "log":
            axis.get_major_locator().set_params(subs=(1, 3))
        axis.set(major_formatter="{x:g}", minor_formatter="")
    panel.grid(alpha=0.3)
    panel.legend(fontsize=8)


def plot(suites, path):
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "text.parse_math": False})
    panels = [(suite, "seconds") for suite in suites if suite not in SCALINGS]
    panels += [
        (suite, each) for each in ("seconds", "megabytes") for suite in SCALINGS if suite in suites
    ]
    lines = -(-len(panels) // 3)
    figure = Figure(figsize=(12, 3.3 * lines), layout="constrained")
    for place, (suite, measure) in enumerate(panels, 1):
        draw(figure.add_subplot(lines, 3, place), suite, suites[suite], measure)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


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
    plot(suites, folder / "comparison.svg")
