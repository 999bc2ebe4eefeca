"""Build the Windows installer on Linux, and try it and the engine under Wine: `python installer/under_wine.py`.

Packages come from wherever pip and micromamba are set to look. See docs/installing.md.
"""

import argparse
import io
import os
import shutil
import subprocess
import sys
import tarfile
import time
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from targets import HERE, LAST_RELEASE, ROOT, TARGETS
from tools import emptied, require, run, run_script
from virtual_screen import virtual_screen
from wine import Wine, require_programs, windows_path

_TARGET = "windows-x64"
# Each revision is built by its own scripts, in two halves: this Wine cannot run NSIS, which is a 32-bit program.
_FREEZE = "import build; build._PACKAGERS['win32'] = lambda frozen, stem: frozen; build.main()"
_PACK = "import sys, pathlib, package_windows as p; p.package(*map(pathlib.Path, sys.argv[1:]), processor='amd64')"
_PINS = f"import targets; print(*next(target for target in targets.TARGETS if target.name == '{_TARGET}').pins)"
# These need Linux, or test the window or the scripts that are running them.
_NOT_THE_ENGINE = ("tests/ui", "tests/installer", "tests/test_main.py")


def _copy_revision(revision: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True)
    require(not archive.returncode, f"Git has no revision {revision}. If this clone is shallow, fetch its history.")
    print(f"Using {run('git', 'log', '-1', '--format=%h %s', revision, cwd=ROOT)}", end="", flush=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(emptied(folder), filter="data")
    return folder


def _pip_for_windows(*arguments: str | Path) -> None:
    (target,) = (target for target in TARGETS if target.name == _TARGET)
    run(sys.executable, "-m", "pip", *arguments, *target.wheel_options)


@dataclass(frozen=True)
class Routine:
    wine: Wine
    work: Path
    revision: str
    earlier: str
    quick: bool
    pytest_arguments: list[str]

    def _build(self, revision: str, name: str) -> None:
        place, wheels = self.work / name, self.work / "wheels"
        scripts = _copy_revision(revision, place / "source") / "installer"
        pins = run(sys.executable, "-c", _PINS, cwd=scripts).split()
        _pip_for_windows("download", "--no-deps", "--dest", wheels, *pins)
        offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": f"file:///{windows_path(wheels)}".replace(" ", "%20")}
        self.wine.run(self.wine.python, "-c", _FREEZE, "--work", place, cwd=scripts, settings=offline)
        if self.quick:
            script = scripts / "windows" / "fishdesk.nsi"
            script.write_text(script.read_text(encoding="utf-8").replace("/SOLID lzma", "zlib"), encoding="utf-8")
        run(sys.executable, "-c", _PACK, self._newest(name, "frozen"), place / "FishDesk", cwd=scripts)
        print(f"{self._installer(name)} ({self._installer(name).stat().st_size / 1e6:.0f} MB)")

    def _newest(self, name: str, part: str) -> Path:
        """build.py names its working folder after the version."""
        found = list((self.work / name).glob(f"FishDesk-*/{part}"))
        require(found, f"There is no {name} build in {self.work}. Run the stage '{name}' first.")
        return max(found, key=lambda path: path.stat().st_mtime)

    def _installer(self, name: str) -> Path:
        return self.work / name / "FishDesk-setup.exe"

    def _engine(self, *arguments: str | Path, settings: Mapping[str, str] | None = None) -> None:
        """Runs the pinned packages' Python in the checkout."""
        python = self._newest("current", "environment/Scripts/python.exe")
        self.wine.run(python, *arguments, cwd=self._checkout, settings=settings)

    @property
    def _checkout(self) -> Path:
        return self.wine.home / "Documents" / "checkout"

    def _check_out(self) -> None:
        _copy_revision(self.revision, self._checkout)
        offline = ("--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check")
        self._engine("-m", "pip", "install", "--quiet", *offline, "--editable", ".")

    def set_up(self) -> None:
        self.wine.set_up()

    def build_earlier(self) -> None:
        self._build(self.earlier, "earlier")

    def build_current(self) -> None:
        self._build(self.revision, "current")

    def install(self) -> None:
        for left in ("AppData/Local/Programs/FishDesk", "AppData/Local/FishDesk", "Documents/FishDesk check*"):
            for folder in self.wine.home.glob(left):  # by an attempt that failed
                shutil.rmtree(folder)
        installers = (self._installer("current"), "--earlier", self._installer("earlier"))
        self.wine.run(self.wine.python, HERE / "check_windows.py", *installers)

    def test(self) -> None:
        """Tests that need the reference data are skipped, unless they lie beside this checkout as usual."""
        self._check_out()
        if (data := ROOT.parent / "shared").is_dir() and not (link := self._checkout.with_name("shared")).exists():
            link.symlink_to(data)
        project = tomllib.loads((self._checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        tools = project["optional-dependencies"]["test"]
        _pip_for_windows("install", "--no-compile", "--target", place := emptied(self.work / "test-tools"), *tools)
        options = [f"--ignore={name}" for name in _NOT_THE_ENGINE]
        self._engine("-m", "pytest", *options, *self.pytest_arguments, settings={"PYTHONPATH": windows_path(place)})

    def compare(self) -> None:
        """Linux's answers come from the same source, with the packages of the Python that runs this."""
        self._check_out()
        script, answers = self._checkout / "installer" / "answers.py", self.work / "answers.json"
        run(sys.executable, script, answers, env=os.environ | {"PYTHONPATH": str(self._checkout)})
        self._engine(script, answers, "--compare")


def main() -> None:
    stages: dict[str, Callable[[Routine], None]] = {
        "wine": Routine.set_up,
        "earlier": Routine.build_earlier,
        "current": Routine.build_current,
        "install": Routine.install,
        "tests": Routine.test,
        "answers": Routine.compare,
    }
    parser = argparse.ArgumentParser(description="Build the Windows installer, and try it and the engine under Wine.")
    parser.add_argument("stages", nargs="*", metavar="STAGE", help=f"{', '.join(stages)} (default: all)")
    parser.add_argument("--work", type=Path, default=ROOT / "build" / "wine", help="default: build/wine")
    parser.add_argument("--revision", default="HEAD", help="the commit to try (default: HEAD)")
    parser.add_argument("--earlier", default=LAST_RELEASE, help="the commit to upgrade from (default: last release)")
    parser.add_argument("--quick", action="store_true", help="compress lightly, which makes a larger installer")
    parser.add_argument("--pytest", nargs=argparse.REMAINDER, default=[], help="arguments for pytest; this comes last")
    arguments = parser.parse_args()
    require(set(arguments.stages) <= set(stages), f"The stages are: {', '.join(stages)}.")
    require_programs()
    work = arguments.work.resolve()
    with virtual_screen() as display:
        wine = Wine(work / "wine", display)
        routine = Routine(wine, work, arguments.revision, arguments.earlier, arguments.quick, arguments.pytest)
        try:
            wine.start()
            for name in arguments.stages or stages:
                print(f"\n== {name}", flush=True)
                began = time.monotonic()
                stages[name](routine)
                print(f"== {name} passed in {time.monotonic() - began:.0f} s", flush=True)
        finally:
            wine.stop()


if __name__ == "__main__":
    run_script(main)
