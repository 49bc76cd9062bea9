"""Time ranksat against the plain programs, and check its answers.

Each run gets a line and a verdict:

    WRONG      the answers differ, and the exit code will be 1
    unsolved   no answer in the time; the larger sizes of this spelling are `skipped`
    behind     over a second later than the plain program
    slow       the plain program takes over two seconds, and ranksat is not 3 times as fast
    ok         none of these

ranksat's seconds are those of its whole process. The plain program's leave out starting Python
and making the problem. The Markdown table at the end has the seconds at the largest size.
"""

import argparse
import inspect
import json
import math
import re
import sys
import tempfile
import zlib
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

from timing import timed

from . import FAMILIES
from .family import EVERY, Family
from .spellings import Answer, Instance, agree, question_of

OPTIONS = ["--json", "--engine", "rank", "--threads", "1", "--memory", "4"]
ANSWERED = (0, 20, 30)  # the exit codes of a count, of no model, and of an optimum
LINE = "{:<17} {:>8} {:<12} {:>6} {:>8}  {:<9} {}"


class Run(NamedTuple):
    family: str
    size: int
    spelling: str
    verdict: str
    plain: float  # seconds
    ranksat: float = math.inf  # infinite without an answer
    remark: str = ""

    def __str__(self) -> str:
        times = _seconds(self.plain), _seconds(self.ranksat)
        return LINE.format(self.family, self.size, self.spelling, *times, self.verdict, self.remark)


def verdict_of(plain: float, ranksat: float) -> str:
    if ranksat > plain + 1:
        return "behind"
    return "slow" if plain > 2 and 3 * ranksat > plain else "ok"


class Answers:
    """The plain programs' answers. A file may keep them, until their area's file is edited."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        lines = path.read_text().splitlines() if path and path.exists() else []
        self.known = {
            key: Answer(Decimal(value), seconds) for key, value, seconds in map(json.loads, lines)
        }

    def get(self, family: Family, size: int, instance: Instance, question: str) -> Answer:
        version = zlib.crc32(Path(inspect.getfile(family.pose)).read_bytes())
        key = f"{family.name} {size} {question} {version:08x}"
        if key not in self.known:
            value, seconds = self.known[key] = instance.answer(question)
            if self.path:
                with self.path.open("a") as file:
                    file.write(json.dumps([key, str(value), seconds]) + "\n")
        return self.known[key]


def command_for(spelling: str, path: Path) -> list[str | Path]:
    if spelling == "expressions":
        return [sys.executable, Path(__file__).with_name("expressions.py"), path]
    task = "maxsat" if spelling == "maxsat" else "count"
    return [sys.executable, "-m", "ranksat", task, path, *OPTIONS]


def attempt(run: Run, path: Path, expected: Decimal, limit: float) -> Run:
    """The run, with what ranksat makes of this file."""
    done = timed(command_for(run.spelling, path), limit)
    if done.code not in ANSWERED:
        remark = "" if done.code is None else f"exit code {done.code}"
        return run._replace(verdict="unsolved", remark=remark)
    report = json.loads(done.output)
    found = Decimal(report.get("cost" if run.spelling == "maxsat" else "count") or "Infinity")
    run = run._replace(ranksat=done.seconds, remark=", ".join(report.get("methods", [])))
    if not agree(run.spelling, found, expected):
        return run._replace(verdict="WRONG", remark=f"{found:.12g}, not {expected:.12g}")
    return run._replace(verdict=verdict_of(run.plain, run.ranksat))


def run_family(arguments: argparse.Namespace, folder: Path, name: str) -> list[Run]:
    family, answers = FAMILIES[name], Answers(arguments.cache)
    spellings = [spelling for spelling in arguments.spelling if spelling in family.spellings]
    runs: list[Run] = []
    for size in family.sizes[-1:] if arguments.largest else family.sizes:
        instance = Instance(family, size)
        for spelling in spellings:
            file = instance.spelt(spelling)
            path = folder / f"{name}-{size}-{spelling}.{file.suffix}"
            path.write_text(file.text)
            expected = answers.get(family, size, instance, question_of(spelling))
            run = Run(name, size, spelling, "skipped", expected.seconds)
            if not any(old.spelling == spelling and old.verdict == "unsolved" for old in runs):
                run = attempt(run, path, expected.value, arguments.seconds)
            print(run, flush=True)
            runs.append(run)
    return runs


def table(results: list[list[Run]]) -> str:
    """For each family, its first spelling and the one that does worst against the plain program."""
    rows = [
        "| Family | Size | Plain, s | ranksat, s | Worst spelling: plain, ranksat | Missed |",
        "|---|--:|--:|--:|---|--:|",
    ]
    for runs in results:
        largest = [run for run in runs if run.size == runs[-1].size]
        first, worst = largest[0], max(largest, key=_badness)
        cells = [
            first.family,
            f"{first.size:,}",
            _seconds(first.plain),
            _seconds(first.ranksat),
            f"{worst.spelling}: {_seconds(worst.plain)}, {_seconds(worst.ranksat)}",
            f"{sum(run.verdict != 'ok' for run in runs)} of {len(runs)}",
        ]
        rows.append(f"| {' | '.join(cells)} |")
    return "\n".join(rows)


def _badness(run: Run) -> tuple[bool, float]:
    return run.verdict != "ok", run.ranksat - run.plain


def _seconds(seconds: float) -> str:
    return "–" if math.isinf(seconds) else f"{seconds:.2f}"


def parser() -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(
        "textbook", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = result.add_argument
    add("--match", default="", metavar="REGEX", help="only families with this in name or area")
    add("--spelling", nargs="+", choices=EVERY, default=EVERY, help="only these spellings")
    add("--largest", action="store_true", help="only the largest size of each family")
    add("--seconds", type=float, default=10, help="the limit for a run (default: %(default)s)")
    add("--jobs", type=int, default=1, help="families to run at once (default: %(default)s)")
    add("--keep", type=Path, metavar="FOLDER", help="write the input files here")
    add("--cache", type=Path, metavar="FILE", help="keep the plain answers and seconds here")
    return result


def main() -> int:
    arguments = parser().parse_args()
    names = [
        name
        for name, family in FAMILIES.items()
        if re.search(arguments.match, name)
        or re.search(arguments.match, Path(inspect.getfile(family.pose)).stem)
        if set(family.spellings) & set(arguments.spelling)
    ]
    if not names:
        parser().error(f"no family matches in these spellings; there are {', '.join(FAMILIES)}")
    header = LINE.format("family", "size", "spelling", "plain", "ranksat", "verdict", "methods")
    print(header, flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        work = partial(run_family, arguments, folder)
        if arguments.jobs == 1:
            results = list(map(work, names))
        else:
            with ProcessPoolExecutor(arguments.jobs) as pool:
                results = list(pool.map(work, names))
    verdicts = [run.verdict for runs in results for run in runs]
    print(f"\n{table(results)}\n")
    print(f"{verdicts.count('ok')} of {len(verdicts)} runs ok, {verdicts.count('WRONG')} wrong")
    return int("WRONG" in verdicts)
