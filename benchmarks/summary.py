"""Tables and plots from the results of compare.py."""

from importlib.metadata import version
from statistics import geometric_mean, median

PACKAGES = (
    "ranksat",
    "goatd",
    "pyganak",
    "d4solver",
    "tididi-cnf",
    "python-sat",
    "hermax",
    "ortools",
)
SCALINGS = {"size": (1, "domination N 0: variables"), "width": (2, "band 500 W: window")}


def is_solved(run):
    return run["answer"] is not None


def seconds(row, solver):
    """A run without an answer counts as having taken the whole limit."""
    run = row["runs"][solver]
    return run["seconds"] if is_solved(run) else row["limit"]


def table(rows):
    lines = [["---"] * len(rows[0]) if row is None else row for row in (rows[0], None, *rows[1:])]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def overview(rows):
    solvers = list(rows[0]["runs"])
    solved = {
        each: [row["runs"][each] for row in rows if is_solved(row["runs"][each])]
        for each in solvers
    }
    handed = sum(run["by"] != "rank" for run in solved["auto"])
    counts = [
        f"{len(solved[each])}" + f" ({handed} by a peer)" * (each == "auto") for each in solvers
    ]
    memory = [
        f"{median([run['megabytes'] for run in solved[each]] or [0]):.0f}" for each in solvers
    ]
    ratios = {
        row["name"]: min(seconds(row, each) for each in solvers[2:]) / seconds(row, "rank")
        for row in rows
        if any(map(is_solved, row["runs"].values()))
    }
    mean = geometric_mean(ratios.values() or [1])
    losses = [f"{name} ({1 / ratio:.1f}x)" for name, ratio in ratios.items() if ratio < 0.5]
    heading = [f"{len(rows)} formulas, {rows[0]['limit']:g} s each", *solvers]
    return (
        table([heading, ["solved", *counts], ["median peak MiB when solved", *memory]])
        + f"\nOver the fastest peer of each formula, `rank` is {mean:.1f}x "
        f"as fast in the geometric mean, and slower on {sum(r < 1 for r in ratios.values())}.\n"
        f"More than twice as slow on: {', '.join(losses) or 'none'}.\n"
    )


def details(rows):
    def cell(run):
        return f"{run['seconds']:.2f}" if is_solved(run) else "-"

    body = [[row["name"], *map(cell, row["runs"].values())] for row in rows]
    return table([["seconds", *rows[0]["runs"]], *body])


def plot(suites, path):
    import matplotlib

    matplotlib.use("svg")
    matplotlib.rcParams["svg.fonttype"] = "none"
    matplotlib.rcParams["text.parse_math"] = False
    from matplotlib import pyplot, ticker

    lines = -(-len(suites) // 3)
    figure, axes = pyplot.subplots(lines, 3, figsize=(12, 3.4 * lines), layout="constrained")
    for panel in axes.flat[len(suites) :]:
        panel.remove()
    for panel, (suite, rows) in zip(axes.flat, suites.items(), strict=False):
        field, label = SCALINGS.get(suite, (None, "formulas solved"))
        for solver in rows[0]["runs"]:
            done = [row for row in rows if is_solved(row["runs"][solver])]
            times = [seconds(row, solver) for row in done]
            if field is None:
                panel.plot(range(1, len(done) + 1), sorted(times), label=solver)
            else:
                sizes = [int(row["name"].split()[field]) for row in done]
                panel.plot(sizes, times, marker="o", label=solver)
        title = suite if field is None else f"Time against {suite}"
        panel.set(title=title, xlabel=label, ylabel="seconds", yscale="log")
        panel.yaxis.set(major_formatter="{x:g}", minor_formatter=ticker.NullFormatter())
        panel.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
        panel.legend(fontsize=8)
    figure.savefig(path, metadata={"Date": None})


def summarise(results, folder):
    suites = {}
    for row in results:
        suites.setdefault(row["suite"], []).append(row)
    parts = [", ".join(f"{package} {version(package)}" for package in PACKAGES) + "\n"]
    for suite, rows in suites.items():
        parts += f"## {suite}\n", overview(rows), details(rows)
    (folder / "summary.md").write_text("\n".join(parts))
    plot(suites, folder / "comparison.svg")
