"""How soon the window opens and fits, how long it ever stalls, and how much memory it takes.

Run as `python tests/benchmarks/window.py`. Each launch is a new process, on the screen if there is one.
"""

import compileall
import contextlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measure import seconds, show

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
LOBSTER = [DATA / "clean" / "lobster.csv"]
SWORDFISH = sorted((DATA / "as-saved" / "jabba-swo-sa").glob("*.csv"))


class Session:
    """Works the real window, and notes the longest time for which its event loop does not turn."""

    def __init__(self, window):
        import psutil

        self.window, self.process = window, psutil.Process()
        self.longest_stall = self.megabytes = 0.0

    def do(self, action):
        """Act from inside the event loop, and wait until the outcome is drawn."""
        from PySide6.QtCore import QEventLoop, Qt, QTimer

        loop, beat = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
        last = busy = time.perf_counter()
        acted = []

        def tick():
            nonlocal last, busy
            now = time.perf_counter()
            self.longest_stall, last = max(self.longest_stall, now - last), now
            if not (acted and self.window.presenter.settled):
                busy = now
            elif now > busy + 0.06:  # the last panels are painted
                loop.quit()

        beat.timeout.connect(tick)
        beat.start()
        QTimer.singleShot(0, lambda: acted.append(action()))
        loop.exec()
        beat.stop()
        self.weigh()

    def weigh(self):
        import psutil

        sizes = []
        for each in (self.process, *self.process.children()):
            with contextlib.suppress(psutil.NoSuchProcess):  # a helper has just ended
                # Where the system can tell, libraries that the two processes share are counted once.
                sizes.append(getattr(info := each.memory_full_info(), "pss", info.rss))
        self.megabytes = max(self.megabytes, sum(sizes) / 2**20)

    def open(self, files):
        from fishdesk.project._document import Dataset
        from fishdesk.ui.actions.new_items import add_dataset
        from fishdesk.ui.support.jobs import wait_for

        def read():
            from fishdesk import read_data

            return read_data(*files)

        self.do(lambda: add_dataset(self.window.workspace, Dataset(0, wait_for(read))))

    def stall_in(self, actions):
        self.longest_stall = 0.0
        for action in actions:
            self.do(action)
        return 1000 * self.longest_stall


def open_window():
    """In the order of `fishdesk.ui.launch`."""
    from fishdesk.ui.launch import _seldom_collecting
    from fishdesk.ui.support.preflight import window_obstacle

    if window_obstacle():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with _seldom_collecting():
        from fishdesk.ui.support import engine

        engine.start_compiling()
        from fishdesk.ui import application

        return application.open_window()


def compile_bytecode():
    """As `main.py`, pip and the installers do when they set FishDesk up."""
    for folder in ("fishdesk", "ui"):
        compileall.compile_dir(Path(__file__).resolve().parents[2] / folder, quiet=1)


def launch_here(began, thorough):
    app, window = open_window()
    figures = {"up": time.time() - began, "platform": app.platformName()}
    from fishdesk.ui import application
    from fishdesk.ui.support import engine

    try:
        application.finish_starting(window)
        session = Session(window)
        session.open(LOBSTER)
        figures["opening stall"] = 1000 * session.longest_stall
        figures["first stall"] = session.stall_in([window.step.start])
        figures["fitted"] = time.time() - began
        assert "In 1990 the stock was" in window.page_view.page.headline
        session.open(SWORDFISH)
        session.do(window.step.start)
        refits = []
        for name in list(window.page_view.tabs):
            refits += [lambda name=name: window.page_view.open_view(name), window.step.start]
        figures["stall"] = session.stall_in(refits)
        figures["memory"], figures["long stall"] = session.megabytes, 0.0
        window.files.may_discard = lambda: True
        for example, step in (
            (("simulated", "Diagnostics"), ("simulated", "Uncertainty"), ("ages", "Strategies")) if thorough else ()
        ):
            session.do(lambda example=example: window.files.open([f"example:{example}"]))
            session.do(lambda step=step: window.go_to(step))
            job = window.step.buttons["Run every method"].click if step == "Uncertainty" else window.step.start
            figures["long stall"] = max(figures["long stall"], session.stall_in([job]))
        print(json.dumps(figures | {"final memory": session.megabytes}))
        window.close()
    finally:
        engine.stop_compiling()


def launch(cache, *flags):
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"FISHDESK_CACHE": cache, "FISHDESK_HOME": home}
        command = [sys.executable, __file__, str(time.time()), *flags]
        return json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def main():
    compile_bytecode()
    with tempfile.TemporaryDirectory() as cache:
        first = launch(cache)
        compile_rest = [sys.executable, "-m", "fishdesk.ui.launch", "--compile-kernels"]
        subprocess.run(compile_rest, env=os.environ | {"FISHDESK_CACHE": cache}, check=True)
        later = [launch(cache, "thorough") for _ in range(3)]

    import fishdesk

    def typical(name):
        return statistics.median(each[name] for each in later)

    lobster = fishdesk.read_data(*LOBSTER)
    print(f"Qt platform: {first['platform']}. Later launches: the median of {len(later)}.")
    show("Global fit of lobster, warm", 1000 * seconds(lambda: fishdesk.assess(lobster), 21), "ms", at_most=50)
    show("Window up, first-ever launch", first["up"], "s", at_most=1.5)
    show("Window up, later launches", typical("up"), "s", at_most=1.5)
    show("From launch to the first fit on screen, first-ever launch", first["fitted"], "s", at_most=10)
    show("From launch to the first fit on screen, later launches", typical("fitted"), "s")
    show("Longest stall while the engine loads and data open", typical("opening stall"), "ms")
    show("Longest stall during the first fit, first-ever launch", first["first stall"], "ms", at_most=50)
    show("The same on later launches, with the engine still loading", typical("first stall"), "ms", at_most=50)
    show("Longest stall refitting 8 indices under every view", typical("stall"), "ms", at_most=50)
    show("Longest stall in a checklist, all five methods, or a trial", typical("long stall"), "ms", at_most=50)
    show("Memory, with the compiling process, first-ever launch", first["memory"], "MB", at_most=600)
    show("Memory, later launches", typical("final memory"), "MB", at_most=600)


if __name__ == "__main__":
    launch_here(float(sys.argv[1]), "thorough" in sys.argv) if sys.argv[1:] else main()
