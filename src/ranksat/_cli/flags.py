"""The commands, and the flags of each."""

from typing import Any

from .._runtime.options import ENGINES, CommaList

COMMANDS = {
    "count": "count the models, or add up their weights",
    "maxsat": "find the least cost, with an assignment",
    "decompose": "report the widths and the cost forecast of a formula or a graph",
    "marginals": "give each variable's share of the models",
    "sample": "draw uniform or weighted random models",
    "models": "list the models, one by one",
    "importance": "rank the variables by how much each matters",
    "compile": "save a circuit that answers the commands above without a new search",
}


def flags_of(command: str) -> dict[str, dict[str, Any]]:
    """Each with its settings, as argparse takes them. One without help is not listed."""
    flags = {}

    def add(flag: str, **settings: Any) -> None:
        flags[flag] = settings

    if command == "sample":
        add("-n", type=int, default=1, metavar="K", help="how many (default: 1)")
    if command == "models":
        add("-n", type=int, metavar="K", help="stop after this many")
        add("--most-likely", action="store_true", help="give one model, of the greatest weight")
    if command == "count":
        add("--by-size", action="store_true", help="also count by the number of true variables")
    if command in ("count", "models"):
        add("--minimal", action="store_true", help="only minimal models: a fault tree's cut sets")
    if command == "importance":
        measures = "banzhaf", "birnbaum", "shapley", "criticality", "diagnosis", "raw", "rrw"
        add("--measure", choices=measures, default="birnbaum", help="default: birnbaum")
        add("--draw", metavar="FILE.svg", help="draw the largest values as bars")
    if command == "compile":
        add("-o", dest="output", required=True, metavar="OUT", help="OUT.nnf gets a d-DNNF")
    if command == "maxsat":
        add("--count-optima", action="store_true", help="also count the optimal assignments")
    if command == "decompose":
        add("-o", dest="output", metavar="FILE", help="save the tree")
        add("--draw", metavar="FILE.svg", help="draw the tree and its matrix")
        add("--max-width", type=int, metavar="T", help="find width <= T, or prove there is none")
    exact = "prove the width least" if command == "decompose" else "give fractions, not decimals"
    has_effect = command in ("count", "marginals", "importance", "decompose")
    add("--exact", action="store_true", help=exact if has_effect else None)
    add(
        "--assume",
        dest="assumptions",
        action="append",
        type=CommaList,
        metavar="3,-7",
        help="fix these literals, by number or by name",
    )
    if command not in ("maxsat", "decompose"):
        add(
            "--projection",
            action="append",
            type=CommaList,
            metavar="1,2",
            help="show only these variables, by number or by name",
        )
    if command != "maxsat":
        add("--top", metavar="GATE", help="the top gate of a fault tree")
        add("--mission-time", type=float, metavar="HOURS", help="of a fault tree; default: 8760")
    add("--json", action="store_true", help="print one JSON object")
    add("--engine", choices=ENGINES, help="default: auto, which may hand over what is too wide")
    add("--decomposition", metavar="FILE", help="use this tree, and do not search")
    add("--timeout", type=float, metavar="SECONDS", help="limit for the whole run")
    add("--memory", type=float, metavar="GIB", help="default: most of what is free")
    add("--threads", type=int, metavar="N", help="default: every core")
    add("--seed", type=int, metavar="N", help="default: 0")
    add("--strict", action="store_true", help="treat warnings about the input as errors")
    add("--scheduler", metavar="ADDRESS", help="run slices on this Dask cluster")
    return flags
