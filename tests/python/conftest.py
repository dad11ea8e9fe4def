import numpy as np
import pytest

import dgelastic as dg
from dgelastic._calls import Call

FENCE = 0x7B  # As a byte of any number, it makes that number absurd.


@pytest.fixture(autouse=True)
def fenced_arrays(monkeypatch):
    """Every array reaches C with a fence behind it, so that a wrong extent in the tables shows."""
    ask = Call.ask

    def fenced(call, function, *arguments):
        arrays = {k: each for k, each in enumerate(arguments) if isinstance(each, np.ndarray)}
        copies = {k: np.full(each.nbytes + 4096, FENCE, np.uint8) for k, each in arrays.items()}
        for k, each in arrays.items():
            assert each.flags.c_contiguous and each.flags.aligned
            copies[k][: each.nbytes] = np.frombuffer(each.tobytes(), np.uint8)
        result = ask(call, function, *(copies.get(k, each) for k, each in enumerate(arguments)))
        for k, each in arrays.items():
            assert np.all(copies[k][each.nbytes :] == FENCE), f"{function.name} overran an array"
            if (written := copies[k][: each.nbytes].tobytes()) != each.tobytes():
                each[...] = np.frombuffer(written, each.dtype).reshape(each.shape)
        return result

    monkeypatch.setattr(Call, "ask", fenced)


@pytest.fixture(params=[2, 3], ids=["2D", "3D"])
def d(request):
    return request.param


@pytest.fixture
def block():
    """Makes a model of the unit square or cube, in which rho = 1, lambda = 2 and mu = 1."""

    def make(d=2, cells=2):
        mesh = dg.Mesh.box([0] * d, [1] * d, [cells] * d)
        return dg.Model(mesh, material=dg.Material(rho=1, vp=2, vs=1))

    return make


@pytest.fixture
def start():
    """Makes an integrator for a model."""

    def make(model, degree=2, **settings):
        return dg.Integrator(
            dg.Form(dg.Space(model.mesh, degree=degree), model), "leapfrog", **settings
        )

    return make
