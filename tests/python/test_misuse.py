"""Wrong arguments give exceptions, and objects and arrays may be dropped in any order."""

import copy
import gc
import threading
import weakref

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import dgelastic as dg


@pytest.mark.parametrize(
    "points, error, message",
    [
        ([0.5, 0.5], dg.InputError, r"points must have the shape \(n, 2\), not \(2,\)"),
        ([[0.5, 0.5, 0.5]], dg.InputError, r"not \(1, 3\)"),
        ([[0.5, 0.5], [0.5]], dg.InputError, "not an array"),
        ([[0.5j, 0.5]], TypeError, "real numbers, not complex128"),
        ([["0.5", "0.5"]], TypeError, "real numbers"),
        (None, TypeError, "not NoneType"),
        (np.ma.masked_equal([[0.5, 9]], 9), dg.InputError, "masked"),
    ],
)
def test_wrong_arrays(block, points, error, message):
    with pytest.raises(error, match=message):
        block().mesh.locate(points)


def test_any_layout_of_the_right_numbers_serves(block):
    mesh, points = block().mesh, np.array([[0.25, 0.75], [0.75, 0.25], [0.75, 0.75]])
    unaligned = np.frombuffer(b"x" + points.tobytes(), offset=1).reshape(3, 2)
    strided = np.repeat(points[::-1], 2, axis=1)[::-1, ::2]
    for each in unaligned, strided, points.astype(">f8"), np.asfortranarray(points, "f4"):
        assert_array_equal(mesh.locate(each), [2, 1, 3])


def test_wrong_values(block):
    model = block()
    mesh = model.mesh
    for error, message, wrong in [
        (TypeError, "integers, not float64", lambda: dg.Mesh.box([0, 0], [1, 1], [2.5, 2])),
        (dg.InputError, "out of range", lambda: mesh.adapt([256, 0, 0, 0])),
        (dg.InputError, "out of range", lambda: mesh.refine(2**32 + 1)),
        (TypeError, "an integer, not float", lambda: mesh.refine(1.5)),
        (TypeError, "a real number, not str", lambda: dg.Signal.ricker("1", 2)),
        (dg.InputError, "one of auto, spectral, .*'nodal'", lambda: dg.Space(mesh, "nodal")),
        (dg.InputError, "null character", lambda: model.set_fixed("xmin\0x")),
        (TypeError, "mesh must be a Mesh, not Model", lambda: dg.Space(model)),
        (TypeError, "mesh must be a Mesh, not NoneType", lambda: dg.Space(None)),
        (TypeError, "a function, not int", lambda: mesh.transform(3)),
        (TypeError, "class methods", lambda: dg.Signal(1)),
        (TypeError, "cannot be copied", lambda: copy.copy(mesh)),
        (TypeError, "made already", lambda: model.__init__(mesh)),
        (dg.InputError, r"\(5,\)", lambda: dg.Mesh.polyhedra(np.eye(3), [0, 4], [0, 3], [0] * 3)),
        (dg.InputError, "fall", lambda: dg.Mesh.polyhedra(np.eye(3), [9, 1], [0, 3], [0] * 3)),
    ]:
        with pytest.raises(error, match=message):
            wrong()


def test_each_status_has_its_exception_and_the_library_s_message(block, start, tmp_path):
    model = block()
    with pytest.raises(ValueError, match="nowhere.*xmin"):
        model.set_fixed("nowhere")
    with pytest.raises(OSError, match="absent.msh"):
        dg.Mesh.read(tmp_path / "absent.msh")
    with pytest.raises(MemoryError):
        model.context.check_memory(3, 1e15, 0, "spectral", "mesh", 4, True)
    with pytest.raises(dg.InputError):
        dg.Text.to_real("one")
    run = start(model)
    with pytest.raises(dg.UnsupportedError):
        run.set_newmark(0.25, 0.5)
    with pytest.raises(dg.InUseError, match="made from it: Form, Integrator"):
        model.set_fixed()
    del run
    model.set_fixed()


def test_a_closed_object_is_refused_and_its_children_work(block, start):
    model = block()
    run = start(model)
    for parent in model.mesh, model, run.form.space, run.form:
        parent.close()
        parent.close()
    with pytest.raises(dg.InputError, match="this Model is closed"):
        model.set_fixed()
    run.step()
    assert run.step_count == 1 and len(run.get_levels()) == 4


def test_arrays_outlive_their_objects(block, start):
    with dg.Context() as context:
        model = block()
        model.add_body_force(dg.Forcing.constant([1, 0]))
        run = start(model)
        trace = run.record([[0.5, 0.5]])
        run.step()
        early, field = trace.values, run.get_field("acceleration")
        kept, view = early.copy(), field.coefficients[::2]
        run.advance(20)  # The recorder's rows move as they grow.
        field.coefficients *= 3
        memory = weakref.ref(field._resource)
    assert "closed" in repr(context) and "closed" in repr(trace)
    del model, run, trace, field, context
    gc.collect()
    assert_array_equal(early, kept)
    assert view == pytest.approx(3) and memory() is not None
    del view
    assert memory() is None


def test_dropped_objects_are_freed_at_once(block, start):
    gc.disable()
    try:
        with dg.Context() as context:
            peaks = []
            for _ in range(3):
                model = block()
                model.add_body_force(dg.Forcing.function(lambda x, t: x))
                start(model).advance(0.1)
                del model
                peaks.append(context.peak_bytes)
    finally:
        gc.enable()
    assert peaks[0] == peaks[2] > 0


def test_contexts_do_not_mix(block):
    model = block()
    with dg.Context(thread_count=2) as context:
        assert dg.Context.current() is context and context.thread_count == 2
        with pytest.raises(dg.InputError, match="another context"):
            model.set_material(dg.Material(rho=1, vp=2, vs=1))
        model.set_material(dg.Material(rho=1, vp=2, vs=1, context=model.context))
    assert dg.Context.current() is model.context


def test_threads_take_turns_in_a_context(block, start):
    def work():
        for _ in range(5):
            model = block()
            model.add_body_force(dg.Forcing.function(lambda x, t: x))
            run = start(model)
            run.advance(0.5)
            results.append(run.measure_energy())

    results = []
    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [results[0]] * 20 and results[0] > 0
