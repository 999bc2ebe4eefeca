"""The `fishdesk` command: a subcommand, or else the window."""

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from fishdesk.core.errors import FitError, InputError
from fishdesk.core.version import VERSION

from .commands.listing import COMMANDS
from .support.console import discard_output, prepare_streams, reader_has_left
from .support.flags import PREPARE_FLAG


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Importing and compiling make so many objects that the usual collecting takes an eighth of their time."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _run_command(name: str, words: Sequence[str]) -> int:
    command = importlib.import_module(f".commands.{name}", __package__)
    parser = argparse.ArgumentParser(prog=f"fishdesk {name}", description=COMMANDS[name], allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of a summary")
    command.configure(parser)
    arguments = parser.parse_intermixed_args(words)
    code = 0
    try:
        code = int(command.run(arguments))
        print(end="", flush=True)  # so that a closed pipe shows itself here
    except (InputError, FitError) as error:
        files = getattr(arguments, "files", None) or [arguments.file]
        named = any(os.path.basename(file) in str(error) for file in files)
        print(f"fishdesk: {'' if named else ', '.join(files) + ': '}{error}", file=sys.stderr)
        return 1 if isinstance(error, FitError) else 2
    except OSError as error:
        if not reader_has_left(error):
            raise
        discard_output()
    return code


def _window_parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  fishdesk {name:<10} {purpose}" for name, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="fishdesk",
        description="Stock assessment and management strategy evaluation. With no command, the window opens.",
        epilog=f"commands, which need no screen (each has its own --help):\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="*", metavar="FILE", help="data files, a project, or example:NAME")
    parser.add_argument("--version", action="version", version=f"FishDesk {VERSION}")
    parser.add_argument("--self-test", action="store_true", help="work through an example and check the results")
    parser.add_argument(PREPARE_FLAG, action="store_true", help=argparse.SUPPRESS)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    with _seldom_collecting():
        return _run(list(sys.argv[1:] if argv is None else argv))


def _run(words: list[str]) -> int:
    prepare_streams()
    if words and words[0] in COMMANDS:
        return _run_command(words[0], words[1:])
    arguments = _window_parser().parse_args(words)
    if arguments.compile_kernels:
        from fishdesk.project.warmup import compile_stages

        compile_stages(arguments.files)
        return 0

    from .support.preflight import window_obstacle

    if obstacle := window_obstacle():
        print(obstacle, file=sys.stderr)
        return 1 if arguments.self_test else 2
    if arguments.self_test:
        from .self_test import run_self_test

        return run_self_test()
    from .support import engine

    try:
        engine.start_compiling()  # first, so that it works while Qt loads
        from .application import run_window

        return run_window(arguments.files)
    finally:
        engine.stop_compiling()


if __name__ == "__main__":
    sys.exit(main())
