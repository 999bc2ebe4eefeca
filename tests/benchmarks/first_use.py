"""How long each method's first-ever fit takes in the window, with nothing compiled beforehand.

Run as `python tests/benchmarks/first_use.py [METHOD...]`. Each method has a launch and an empty cache of its own.
"""

import json
import os
import subprocess
import sys
import tempfile
import time

from window import Session, compile_bytecode, open_window

from measure import show


def processor_seconds(process):
    """With those of the helpers that compile, whether they are at work or have ended."""
    return sum(sum(each.cpu_times()[:4]) for each in (process, *process.children()))


def launch_here(name):
    _, window = open_window()
    from fishdesk.core.records import replace
    from fishdesk.methods.registry import methods
    from fishdesk.ui import application
    from fishdesk.ui.support import engine

    try:
        application.finish_starting(window)
        session, method = Session(window), methods()[name]
        session.open(["example:redfish"])
        run, data = window.workspace.project.runs[0], window.workspace.project.datasets[0].data
        settings = method.configured(run.settings, data, {} if method.needs_index else {"depletion": (0.2, 0.5)})
        window.workspace.change(replace(run, method=name, settings=settings), "Choose the method")
        began, used = time.perf_counter(), processor_seconds(session.process)
        stall = session.stall_in([window.step.start])
        assert "Bmsy" in window.page_view.page.headline, window.page_view.page.headline
        took, used = time.perf_counter() - began, processor_seconds(session.process) - used
        print(json.dumps([took, used, stall, session.megabytes]))
        window.files.may_discard = lambda: True
        window.close()
    finally:
        engine.stop_compiling()


def main(names):
    from fishdesk.methods.registry import methods

    compile_bytecode()
    for name in names or methods():
        with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryDirectory() as home:
            environment = os.environ | {"FISHDESK_CACHE": cache, "FISHDESK_HOME": home}
            command = [sys.executable, __file__, "--here", name]
            printed = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout
        took, used, stall, megabytes = json.loads(printed)
        show(f"{name}: from pressing Fit to the first-ever result", took, "s", at_most=20)
        show("  processor time, on all cores together", used, "s")
        show("  longest stall", stall, "ms", at_most=50)
        show("  memory, with the compiling process", megabytes, "MB", at_most=600)


if __name__ == "__main__":
    launch_here(sys.argv[2]) if sys.argv[1:2] == ["--here"] else main(sys.argv[1:])
