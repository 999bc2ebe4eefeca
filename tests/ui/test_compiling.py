"""On a first launch, the kernels that a job wants are compiled before the others."""

import threading

import pytest

from fishdesk.project import warmup
from fishdesk.ui.support import engine


@pytest.fixture
def helpers(monkeypatch):
    """Stand-ins for the helper processes that get started, and the stages that count as compiled."""
    started, done = [], set()

    class Helper:
        def __init__(self, words, **_):
            assert all(other.ended for other in started)
            self.stages, self.ended = words[words.index(engine.PREPARE_FLAG) + 1 :], False
            started.append(self)

        def poll(self):
            return 0 if self.ended else None

        def terminate(self):
            self.ended = True

        wait = terminate

    engine.wait_for_engine()
    monkeypatch.setattr(engine.subprocess, "Popen", Helper)
    monkeypatch.setattr(engine, "_REST_SECONDS", 0.02)
    for module in (engine, warmup):
        monkeypatch.setattr(module, "is_compiled", done.__contains__)
    engine.start_compiling()
    yield started, done
    engine.stop_compiling()


def waiting_for(*stages):
    (thread := threading.Thread(target=engine.wait_for_engine, args=(stages,), daemon=True)).start()
    return thread


def test_the_latest_job_goes_first_and_the_one_before_it_next(qtbot, helpers):
    started, done = helpers
    earlier = waiting_for("spict")
    qtbot.waitUntil(lambda: started[-1].stages[0] == "spict")
    later = waiting_for("state_space")
    qtbot.waitUntil(lambda: started[-1].stages[0] == "state_space")
    done.add("state_space")
    qtbot.waitUntil(lambda: not later.is_alive() and started[-1].stages[0] == "spict")
    assert earlier.is_alive()
    done.add("spict")
    qtbot.waitUntil(lambda: not earlier.is_alive())


def test_a_helper_that_is_at_the_wanted_stage_carries_on(qtbot, helpers):
    started, done = helpers
    job = waiting_for(first := started[0].stages[0])
    done.add(first)
    qtbot.waitUntil(lambda: not job.is_alive())
    assert len(started) == 1


def test_each_stage_gets_a_fresh_helper_and_one_that_dies_holds_up_no_job(qtbot, helpers):
    started, done = helpers

    def work_one_off():
        if started[-1].stages[0] == "spict":
            started[-1].terminate()
        else:
            done.update(started[-1].stages)
        return not engine.is_compiling(warmup.stages())

    qtbot.waitUntil(work_one_off)
    assert done == set(warmup.stages()) - {"spict"} and max(len(each.stages) for each in started) == 2
    engine.wait_for_engine(["spict"])
