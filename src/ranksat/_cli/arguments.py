"""From the words of a command line to its arguments.

Setting up argparse takes longer than solving a small formula, so a plain line is read without it.
"""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NoReturn, TypeAlias

from .. import __version__
from .._runtime.options import Options
from .flags import COMMANDS, flags_of

Arguments: TypeAlias = SimpleNamespace

_LIST_FLAGS = ("--assume", "--projection")


def parse(words: Sequence[str]) -> tuple[Arguments, Options]:
    values = plainly(words) or by_argparse(words)
    files = values["files"]
    given = {name: values[name] for name in Options._fields if values.get(name) is not None}
    return Arguments(**values, file=files if files[1:] else files[0]), Options(**given)


def plainly(words: Sequence[str]) -> dict[str, Any] | None:
    """What argparse would give. None for a list, a request for help, a mistake, or any doubt."""
    stream = iter(words)
    if (command := next(stream, "")) not in COMMANDS:
        return None
    flags, files, given = flags_of(command), list[str](), dict[str, Any]()
    for word in stream:
        if (word == "-" and not files) or not word.startswith("-"):
            files.append(word)
        elif word not in flags or word in _LIST_FLAGS:
            return None
        elif "action" in flags[word]:
            given[word] = True
        else:
            text = next(stream, "-")
            if text.startswith("-") or text not in flags[word].get("choices", [text]):
                return None
            try:
                given[word] = flags[word].get("type", str)(text)
            except ValueError:
                return None
    values: dict[str, Any] = {"command": command, "files": files}
    for flag, settings in flags.items():
        if settings.get("required") and flag not in given:
            return None
        default = False if settings.get("action") == "store_true" else settings.get("default")
        values[settings.get("dest", flag.lstrip("-").replace("-", "_"))] = given.get(flag, default)
    return values if files else None


def by_argparse(words: Sequence[str]) -> dict[str, Any]:
    """Exits after printing help, or what is wrong."""
    import argparse

    class Parser(argparse.ArgumentParser):
        def __init__(self, **settings: Any) -> None:
            super().__init__(**settings, formatter_class=formatter, allow_abbrev=False)

        def error(self, message: str) -> NoReturn:
            self.exit(2, f"{self.prog}: {message}; see {self.prog} --help\n")

    def formatter(prog: str) -> argparse.HelpFormatter:
        return argparse.HelpFormatter(prog, width=96, max_help_position=28)

    about = "An exact model counter and MaxSAT solver, built on rank-decompositions."
    parser = Parser(prog="ranksat", description=about)
    parser.add_argument("--version", action="version", version=f"ranksat {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in words[:1] if words and words[0] in COMMANDS else COMMANDS:
        command = commands.add_parser(name, help=COMMANDS[name], description=COMMANDS[name])
        add = command.add_argument
        add("files", nargs="+", metavar="FILE", help="the input, or - for standard input")
        for flag, settings in flags_of(name).items():
            settings["help"] = settings["help"] or argparse.SUPPRESS
            add(flag, **settings)
    # A list such as -3,7 would be taken for a flag.
    stream = iter(words)
    arguments, others = parser.parse_known_args(
        [f"{word}={next(stream, '')}" if word in _LIST_FLAGS else word for word in stream]
    )
    if any(word.startswith("-") for word in others):
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    arguments.files += others  # those that come after a flag
    return vars(arguments)
