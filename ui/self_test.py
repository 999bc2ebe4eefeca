"""`fishdesk --self-test`: work through the redfish example, every reader and every method in the real window.

The expected numbers come from programs that share no code with FishDesk. The fit is also that of G. Fay's CINAR MSE
workshop (2022), and the trial's figures are from 400,000 simulations.
"""

import importlib
import os
import pkgutil
import re
import sys
import tempfile
import threading
import time
import traceback
import zipfile
from pathlib import Path

from PySide6.QtWidgets import QApplication

import fishdesk
from fishdesk.core.version import VERSION
from fishdesk.core.work import Monitor
from fishdesk.project.document import SUFFIX, current_result, load_project, save_project

from .application import finish_starting, open_window
from .self_checks.expecting import Check, Failure, compare, expect, run_step, settle
from .self_checks.methods import method_checks
from .self_checks.readers import READER_CHECKS
from .support import engine
from .support.jobs import wait_for
from .window.main_window import STEPS, MainWindow

FIT = {"r": 0.0658096, "K": 1420.22, "MSY": 23.3659, "B": 329.478, "sigma:survey": 0.170457}
_FIT_TOLERANCE = 0.0005
TRIAL = {
    "Fixed rate 0.1": (119.2, 20.10, 0.130, 1.000),
    "Ramp to 0.05": (448.6, 11.63, 0.616, 0.989),
    "Ramp to 0.05, 20 % over": (421.4, 12.56, 0.572, 0.987),
    "Ramp to 0.15": (308.1, 15.72, 0.254, 0.951),
    "Ramp to 0.15, 20 % over": (291.8, 16.04, 0.192, 0.931),
}
# Four Monte Carlo errors of the example's 2,000 simulations.
_TRIAL_MARGINS = {"median_final_biomass": 12.0, "median_mean_catch": 0.9, "p_above_blim": 0.036, "p_open": 0.008}
_REPORTED_MSY = "23.4"
_TIME_LIMIT_SECONDS = 3600


def _check_window(window: MainWindow, folder: Path) -> None:
    finish_starting(window)
    expect(window.isVisible() and not window.windowIcon().pixmap(32).isNull(), "The window or its icon is not shown.")
    window.files.open(["example:redfish"])
    expect(window.workspace.project.runs, "The example did not open.")
    for title in STEPS:
        window.go_to(title)
        settle(window)


def _import_everything() -> None:
    """Commands, readers and methods are loaded only when they are needed, and so are their libraries."""
    for module in pkgutil.walk_packages(fishdesk.__path__, "fishdesk."):
        importlib.import_module(module.name)
    for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}."):
        importlib.import_module(module.name)


def _check_parts(window: MainWindow, folder: Path) -> None:
    """What a build could lose unnoticed, as nothing else here needs it."""
    import pyqtgraph

    wait_for(_import_everything)
    expect(pyqtgraph.colormap.get("viridis"), "The colours of heat maps are missing.")
    expect((Path(__file__).parent.parent / "docs" / "installing.md").exists(), "The manual is missing.")


def _check_fit(window: MainWindow, folder: Path) -> None:
    fit = run_step(window, "Fit")
    for name, expected in FIT.items():
        compare(name, fit.estimates[name], expected, _FIT_TOLERANCE * expected)


def _check_trial(window: MainWindow, folder: Path) -> None:
    from fishdesk.figures.strategies.views import Scope

    scope = Scope(run_step(window, "Strategies"), window.workspace.project.trials[0].reporting)
    scores = dict(zip(scope.names, scope.scores, strict=True))
    for procedure, row in TRIAL.items():
        for (statistic, margin), expected in zip(_TRIAL_MARGINS.items(), row, strict=True):
            compare(f"{statistic} of '{procedure}'", scores[procedure][statistic].value, expected, margin)


def _check_project_file(window: MainWindow, folder: Path) -> None:
    project, path = window.workspace.project, folder / f"sébaste{SUFFIX}"
    save_project(project, path)
    fit = current_result(load_project(path), (project.runs[0].id, "fit"))
    expect(fit and fit.estimates == project.results[project.runs[0].id, "fit"].value.estimates, "The fit was lost.")


def _check_reports(window: MainWindow, folder: Path) -> None:
    from python_calamine import CalamineWorkbook

    from .reporting.write import write_report

    def written(ending: str) -> Path:
        path = folder / f"sébaste.{ending}"
        wait_for(lambda: write_report(window.workspace.project, path, Monitor()))
        return path

    with zipfile.ZipFile(written("docx")) as word:
        texts = {"Word": word.read("word/document.xml").decode(), "HTML": written("html").read_text(encoding="utf-8")}
        expect(any(name.startswith("word/media/") for name in word.namelist()), "The Word report has no figures.")
    for kind, text in texts.items():
        for words in (VERSION, _REPORTED_MSY, *TRIAL):
            expect(words in text.replace("\xa0", " "), f"The {kind} report does not mention {words}.")
    pdf = written("pdf").read_bytes()
    expect(pdf.startswith(b"%PDF") and b"%%EOF" in pdf[-20:] and b"/Font" in pdf, "The PDF report is incomplete.")
    with CalamineWorkbook.from_path(written("xlsx")) as book:
        cells = [cell for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row]
    nearest = min((cell for cell in cells if isinstance(cell, float)), key=lambda cell: abs(cell - FIT["MSY"]))
    compare("The workbook's MSY", nearest, FIT["MSY"], _FIT_TOLERANCE * FIT["MSY"])


def _check_advice_sheet(window: MainWindow, folder: Path) -> None:
    from .reporting.advice_sheet import produce_sheet

    project, pdf, word = window.workspace.project, folder / "avis.pdf", folder / "avis.docx"
    project = wait_for(lambda: produce_sheet(project, project.runs[0], pdf, Monitor())).project
    expect(len(re.findall(rb"/Type\s*/Page\b", pdf.read_bytes())) in (1, 2), "The PDF has not one or two pages.")
    wait_for(lambda: produce_sheet(project, project.runs[0], word, Monitor()))
    with zipfile.ZipFile(word) as opened:
        text = opened.read("word/document.xml").decode()
    for words in ("should be no more than", _REPORTED_MSY):
        expect(words in text, f"The Word file does not say '{words}'.")


CHECKS: dict[str, Check] = {
    "Window and example": _check_window,
    "Fit": _check_fit,
    "Strategy trial": _check_trial,
    "Project file": _check_project_file,
    "Reports": _check_reports,
    "Advice sheet": _check_advice_sheet,
    **READER_CHECKS,
    **method_checks(),
    "Commands and manual": _check_parts,
}


def _passes(window: MainWindow, folder: Path) -> bool:
    uncaught: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: uncaught.append(error)
    threading.excepthook = lambda raised: uncaught.append(raised.exc_value or RuntimeError("A thread failed."))
    for title, check in CHECKS.items():
        began = time.perf_counter()
        try:
            check(window, folder)
        except Exception as error:
            uncaught.append(error)
        for failure in uncaught:
            why = str(failure) if isinstance(failure, Failure) else "".join(traceback.format_exception(failure))
            print(f"FAILED  {title}: {why}", flush=True)
        if uncaught:
            return False
        print(f"ok      {title} ({time.perf_counter() - began:.1f} s)", flush=True)
    return True


def _give_up() -> None:
    print(f"FAILED  The self-test did not end within {_TIME_LIMIT_SECONDS} s.", flush=True)
    engine.stop_compiling()
    os._exit(1)


def run_self_test() -> int:
    """Preferences, logs and recovery copies go to a temporary folder. Only compiled kernels are kept."""
    watchdog = threading.Timer(_TIME_LIMIT_SECONDS, _give_up)
    watchdog.daemon = True
    watchdog.start()
    # On Windows the log cannot be deleted while it is open.
    with tempfile.TemporaryDirectory(prefix="fishdesk-self-test-", ignore_cleanup_errors=True) as folder:
        os.environ["FISHDESK_HOME"] = folder
        try:
            engine.start_compiling()
            _, window = open_window()
            window.setEnabled(False)  # a stray click must not change the example
            print(f"FishDesk {VERSION} on Qt's {QApplication.platformName()} platform", flush=True)
            passed = _passes(window, Path(folder))
            window.workspace.mark_saved(window.workspace.project, Path(folder, "closed"))  # or closing would ask
            window.close()
            QApplication.processEvents()  # preferences are written now, not after their folder has gone
        finally:
            engine.stop_compiling()
    print("The self-test passed." if passed else "The self-test failed.", flush=True)
    return 0 if passed else 1
