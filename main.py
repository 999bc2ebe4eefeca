"""Set FishDesk up if need be, then start it or run its tests.

    python main.py [ARGUMENTS]                the same as `fishdesk [ARGUMENTS]`
    python main.py --test [PYTEST ARGUMENTS]  run the tests; no screen is needed

This file uses only the standard library, and only syntax that an old Python can read as far as the version check.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"FishDesk needs Python 3.11 or newer, and this is Python {sys.version.split()[0]}.\n"
        "Install a newer one from https://www.python.org/downloads/ and run this command with it."
    )

import hashlib
import importlib.metadata
import importlib.util
import operator
import os
import re
import subprocess
import tomllib
from pathlib import Path

from ui.commands.listing import COMMANDS
from ui.support import system_libraries

ROOT = Path(__file__).resolve().parent
PYPROJECT = ROOT / "pyproject.toml"
VENV = ROOT / ".venv"
VENV_PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RECEIPT = VENV / "fishdesk-installed.txt"

START = "import sys; sys.argv[0] = 'fishdesk'; from fishdesk.ui.launch import main; sys.exit(main(sys.argv[1:]))"
COMPARISONS = {">=": operator.ge, "<=": operator.le, "==": operator.eq, ">": operator.gt, "<": operator.lt}
# Without its plugin, pytest would reject the `qt_api` setting, as warnings are errors.
WITHOUT_QT = ["-p", "no:pytest-qt", "--ignore", "tests/ui", "-W", "ignore:Unknown config option"]


class SetupError(Exception):
    """Set-up cannot go on. The message says why and what to do."""


def say(message: str) -> None:
    """Write to standard error, which leaves standard output clean for `--json`."""
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: str | Path, silent: bool = False) -> bool:
    output = subprocess.DEVNULL if silent else sys.stderr
    try:
        return subprocess.call(command, stdout=output, stderr=output) == 0
    except OSError:
        return False


def release(version: str) -> list[int]:
    """The first three numbers of a version, padded with zeros."""
    return [int(number) for number in [*re.findall(r"\d+", version), "0", "0", "0"][:3]]


def is_met(requirement: str) -> bool:
    """Whether the running Python has a package such as `numpy>=2.0,<3`."""
    try:
        installed = release(importlib.metadata.version(re.split(r"[^\w.-]", requirement)[0]))
    except importlib.metadata.PackageNotFoundError:
        return False
    limits = re.findall(r"([<>=]=|[<>])\s*([\d.]+)", requirement)
    return all(COMPARISONS[sign](installed, release(limit)) for sign, limit in limits)


def runs_this_checkout(testing: bool) -> bool:
    """Whether the running Python has this very checkout installed, with all that it needs."""
    project = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
    if not all(map(is_met, project["dependencies"] + (project["optional-dependencies"]["test"] if testing else []))):
        return False
    try:
        found = importlib.util.find_spec("fishdesk.ui")
    except ImportError:
        return False
    return found is not None and Path(found.origin or "").resolve().parent == ROOT / "ui"


def receipt(testing: bool) -> bytes:
    """A digest of all that, if changed, calls for a new install: the requirements, this folder, the Python."""
    circumstances = ascii((str(ROOT), str(VENV_PYTHON.resolve()), testing)).encode()
    return hashlib.sha256(PYPROJECT.read_bytes() + circumstances).hexdigest().encode()


def venv_is_ready(testing: bool) -> bool:
    # An install made for the tests also serves to start the application.
    return VENV_PYTHON.exists() and RECEIPT.exists() and RECEIPT.read_bytes() in (receipt(testing), receipt(True))


def create_venv() -> None:
    if not (importlib.util.find_spec("venv") and importlib.util.find_spec("ensurepip")):
        raise SetupError(
            "This Python cannot make a virtual environment: its venv or ensurepip module is missing.\n"
            f"On Debian or Ubuntu, run `sudo apt-get install python3.{sys.version_info.minor}-venv` and try again."
        )
    say(f"Creating a private Python environment in {VENV}")
    # Clear only a broken environment: never some other folder of that name, nor the one that is running.
    is_broken = (VENV / "pyvenv.cfg").exists() and not succeeds(VENV_PYTHON, "-c", "", silent=True)
    if not succeeds(sys.executable, "-m", "venv", *(["--clear"] if is_broken else []), VENV):
        raise SetupError(f"Could not create {VENV}. Check that you may write to {ROOT} and that the disk has room.")


def install(testing: bool) -> None:
    if not succeeds(VENV_PYTHON, "-m", "pip", "--version", silent=True):
        create_venv()
    RECEIPT.unlink(missing_ok=True)  # Written last, so that an interrupted install is done again.
    say("Installing FishDesk's libraries. This needs the internet and a few minutes; later starts need neither.")
    target = f"{ROOT}[test]" if testing else ROOT
    if not succeeds(VENV_PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--editable", target):
        raise SetupError(
            "The libraries could not be installed; pip's reason is above.\n"
            "Check the internet connection (behind a proxy, set HTTPS_PROXY) and the free disk space, then run the "
            f"same command again. If this Python is too new for a library, delete {VENV} and use an earlier one."
        )
    # pip does this for the libraries, but not for an editable install, whose first start would then be a second slower.
    succeeds(VENV_PYTHON, "-m", "compileall", "-q", ROOT / "fishdesk", ROOT / "ui", silent=True)
    RECEIPT.write_bytes(receipt(testing))


def prepared_python(testing: bool) -> str:
    """A Python that can run this checkout, set up first if there is none."""
    if Path(sys.prefix).resolve() != VENV.resolve() and runs_this_checkout(testing):
        return sys.executable
    if not venv_is_ready(testing):
        install(testing)
    return str(VENV_PYTHON)


def lacking_after_install(libraries: dict[str, str]) -> dict[str, str]:
    """Install Linux's missing libraries where that needs no password, and return those that are still missing."""
    lacking = system_libraries.missing(libraries)
    if lacking and system_libraries.install_if_root(lacking.values()):
        return system_libraries.missing(libraries)
    return lacking


def libraries_for(arguments: list[str]) -> dict[str, str]:
    """Of the commands only `report` draws. Everything else but a question opens the window."""
    command = arguments[0] if arguments else ""
    if {"-h", "--help", "--version"} & set(arguments) or (command in COMMANDS and command != "report"):
        return {}
    if command == "report":
        return system_libraries.WIDGETS
    wayland = system_libraries.WAYLAND if os.environ.get("WAYLAND_DISPLAY") else {}
    return system_libraries.WIDGETS | system_libraries.X11 | wayland


def start(python: str, arguments: list[str]) -> int:
    lacking_after_install(libraries_for(arguments))  # FishDesk itself gives the command for any that it then lacks
    command = [python, "-P", "-c", START, *arguments]  # -P: files in the user's folder must not shadow modules.
    if os.name == "posix":
        os.execv(python, command)  # Signals then reach the application itself.
    return subprocess.call(command)


def run_tests(python: str, arguments: list[str]) -> int:
    lacking = lacking_after_install(system_libraries.WIDGETS)
    if lacking and os.environ.get("CI") == "true":
        raise SetupError(f"{system_libraries.install_advice(lacking)}\nWith CI=true, no tests may be left out.")
    options = ["-n", "auto", "--maxprocesses", "4", *(WITHOUT_QT if lacking else [])]
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    code = subprocess.call([python, "-P", "-m", "pytest", *options, *arguments], cwd=ROOT, env=environment)
    if lacking:
        say(f"\nThe tests in tests/ui were NOT run.\n{system_libraries.install_advice(lacking)}")
    return code


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["--test"]
    try:
        python = prepared_python(testing)
        return run_tests(python, arguments[1:]) if testing else start(python, arguments)
    except SetupError as error:
        say(str(error))
    except OSError as error:
        say(f"FishDesk could not be set up: {error}\nCheck that you may write to {ROOT}, or delete {VENV} and retry.")
    except KeyboardInterrupt:
        say("Interrupted. Run the same command again to carry on.")
        return 130
    return 3  # 1 and 2 are the application's own: a failed fit and bad input.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
