"""Errors, warnings, progress and Ctrl-C."""

import pickle
import shutil
import signal
import sys
import threading

import pytest
from conftest import TOWNS, run

import catchment
from catchment import _progress


def test_a_refusal_has_the_commands_message(shops):
    with pytest.raises(ValueError) as refused:
        catchment.solve(TOWNS, terminals=2, weight="sales")
    assert f"error: {refused.value}\n" == run("solve", TOWNS, "--weight", "sales").stderr
    with pytest.raises(catchment.CatchmentError, match=r"<customers>.*row 2.*negative"):
        catchment.solve(shops.assign(demand=[1, -1, 1, 1]), terminals=1)
    with pytest.raises(catchment.CatchmentError, match="empty"):
        catchment.solve(shops.iloc[:0], terminals=1)
    with pytest.raises(catchment.CatchmentError, match="terminals"):
        catchment.solve(shops, terminals=-1)
    with pytest.raises(TypeError, match="did you mean 'capacity'"):
        catchment.solve(shops, capacty=3)


def test_an_unmet_limit_raises_and_keeps_the_design(shops):
    with pytest.raises(catchment.UnmetLimitError, match="impossible") as unmet:
        catchment.solve(shops, terminals=2, capacity=4)
    assert len(unmet.value.result.terminals) == 2
    assert str(pickle.loads(pickle.dumps(unmet.value))) == str(unmet.value)


def test_a_warning_points_at_the_caller(shops):
    with pytest.warns(catchment.CatchmentWarning, match="--raster") as heard:
        catchment.solve(shops, terminals=1, raster="counts")
    assert heard[0].filename == __file__


def test_saving_replaces_no_input(tmp_path):
    towns = shutil.copy(TOWNS, tmp_path)
    with pytest.raises(catchment.CatchmentError, match="input"):
        catchment.solve(towns, terminals=1).save(towns)
    assert open(towns, "rb").read() == TOWNS.read_bytes()


@pytest.fixture
def interruptible():
    # A job in a shell's background begins with SIGINT ignored, and Python leaves it so.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("interruptible")
def test_long_work_shows_progress_frees_the_gil_and_stops_on_a_signal(monkeypatch):
    refining, lines = threading.Event(), []

    class Terminal:
        def write(self, text):
            lines.append(text)
            if "Refining" in text:
                refining.set()

        def flush(self):
            pass

    def interrupt():
        refining.wait()
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(_progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        catchment.solve("uniform-10", terminals=1000, effort=1000, progress=True)
    assert lines[-2].isspace()
    monkeypatch.undo()
    assert catchment.solve("tariffs").cost > 0
