"""Your functions, their exceptions, warnings and Ctrl-C."""

import gc
import os
import signal
import threading
import time
import warnings
import weakref

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import dgelastic as dg


def pushed(block, function):
    model = block()
    model.add_body_force(dg.Forcing.function(function))
    return model


def test_an_exception_comes_out_and_the_run_goes_on(block, start):
    def force(x, t):
        if t > 0.5 and faults:
            raise faults.pop()
        return x * t

    faults = [SystemExit(3), KeyError("mine")]
    run = start(pushed(block, force))
    with pytest.raises(KeyError, match="mine") as caught:
        run.advance(1)
    assert caught.traceback[-1].name == "force"
    with pytest.raises(SystemExit):
        run.advance(1)
    run.advance(1)
    whole = start(pushed(block, force))
    whole.advance(1)
    assert_array_equal(run.get_field().coefficients, whole.get_field().coefficients)


def test_an_exception_is_not_lost_where_the_library_would_only_warn(block, start):
    model = block()
    model.add_force([0.5, 0.5], [1, 0], dg.Signal.function(lambda t: 1 // (t < 0.9)))
    with pytest.raises(ZeroDivisionError):
        start(model, end_time=1).start()


@pytest.mark.parametrize(
    "function, error, message",
    [
        (lambda x, t: x.T, dg.InputError, r"the result of function must have the shape \(\d+, 2\)"),
        (lambda x, t: x[:, 0], dg.InputError, "shape"),
        (lambda x, t: x[:1], dg.InputError, "shape"),
        (lambda x, t: 1.0, dg.InputError, "shape"),
        (lambda x, t: None, TypeError, "not NoneType"),
        (lambda x, t: x * 1j, TypeError, "complex"),
        (lambda x, t: x * np.nan, dg.Error, "finite"),
        (lambda x: x, TypeError, "positional"),
    ],
)
def test_wrong_results(block, start, function, error, message):
    with pytest.raises(error, match=message):
        start(pushed(block, function)).step()


def test_endless_recursion_is_an_exception_at_any_depth():
    def nested(depth):
        return nested(depth - 1) if depth else endless.evaluate(0)

    endless = dg.Signal.function(lambda t: endless.evaluate(t))
    for depth in range(16):
        with pytest.raises(RecursionError):
            nested(depth)


def test_a_function_may_keep_and_change_its_points(block):
    def move(x):
        seen.append(x)
        x *= 2
        return x

    seen = []
    doubled = block().mesh.transform(move).get_coordinates()
    gc.collect()
    assert_array_equal(np.concatenate(seen), doubled)


def test_a_function_lives_as_long_as_it_is_needed(block, start):
    def speed(x):
        return 1 + x[:, 0] / 10

    model, alive = block(), weakref.ref(speed)
    model.set_material(dg.Material(rho=1, vp=3, vs=speed, dimension=2))
    mesh = model.mesh
    finer = model.transfer(mesh.adapt([1] * 4))
    del speed, model
    gc.collect()
    assert start(finer).form.find_stable_step() > 0
    del finer
    assert alive() is None and mesh.cell_count == 4


def test_a_callback_may_read_and_close_but_not_change(block, start):
    def force(x, t):
        if t > 0.2:
            act()
        return x * model.mesh.measure_depths(x)[:, None]

    model = pushed(block, force)
    run = start(model)
    act = run.step
    with pytest.raises(dg.InUseError, match="may only read"):
        run.advance(1)
    trace = weakref.ref(run._resource)
    act = run.close
    run.advance(1)
    assert trace() is None


def test_a_warning_points_at_the_caller_and_can_stop_the_run(block, start, monkeypatch):
    monkeypatch.undo()  # The fence round arrays would count as the caller.
    model = block()
    model.add_force([0.5, 0.5], [1, 0], dg.Signal.ricker(50, 0.1))
    with pytest.warns(dg.LibraryWarning, match="per wavelength") as caught:
        start(model, end_time=1).start()
    assert caught[0].filename == __file__

    run = start(model, end_time=1)
    with warnings.catch_warnings(), pytest.raises(dg.LibraryWarning):
        warnings.simplefilter("error")
        run.advance(1)
    assert run.time < 0.5


def test_progress_is_reported_and_can_stop_the_run(block, start):
    def progress(stage, fraction):
        if stage == "time stepping" and fraction > 0.5:
            raise StopIteration

    with dg.Context(progress=progress):
        run = start(block(), end_time=10, step_length=0.01)
        with pytest.raises(StopIteration):
            run.advance(10)
        assert run.step_count in (500, 501)


@pytest.fixture
def ctrl_c():
    """Presses it after a moment. A shell makes a job in the background ignore it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: threading.Timer(0.02, os.kill, [os.getpid(), signal.SIGINT]).start()
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.mark.parametrize("forcing", [dg.Forcing.shape, dg.Forcing.function])
def test_ctrl_c_stops_a_run_that_can_then_go_on(block, start, ctrl_c, forcing):
    model = block(cells=8)
    model.set_fixed("ymin")
    model.add_body_force(forcing(lambda x, t=0: x))
    run, whole = start(model), start(model)
    run.start()
    for _ in range(5):
        with pytest.raises(KeyboardInterrupt):
            ctrl_c()
            run.advance(run.time + 3e5 * run.step_length)
    end = run.time + 1
    run.advance(end)
    whole.advance(end)
    assert_array_equal(run.get_field().coefficients, whole.get_field().coefficients)


def test_ctrl_c_stops_a_callback_that_hangs(block, ctrl_c):
    finished = []
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        block().mesh.transform(lambda x: finished.append(time.sleep(20)))
    assert not finished
