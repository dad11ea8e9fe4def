"""Elastic waves by spectral and discontinuous Galerkin elements, through libdgelastic.

    mesh = dg.Mesh.box([-800, -800], [1200, 0], divisions=[40, 16])
    model = dg.Model(mesh, material=dg.Material(rho=2000, vp=3200, vs=1848))
    model.add_force([0, 0], [0, -1e9], dg.Signal.ricker(frequency=10, delay=0.15))
    run = dg.Integrator(dg.Form(dg.Space(mesh), model), end_time=0.8)
    trace = run.record([[600, 0]], interval=0.004)
    run.advance(0.8)

Each handle of the C API is a class, and its functions are the methods. Failures raise an Error, and
doubts about a result are issued as a LibraryWarning. Ctrl-C stops a run, which can then go on.
"""

from ._context import *  # noqa: F401, F403
from ._errors import *  # noqa: F401, F403
from ._generated import *  # noqa: F401, F403
from ._problem import *  # noqa: F401, F403
from ._solving import *  # noqa: F401, F403

__version__ = version()  # noqa: F405

# So that tracebacks and help() show the public names.
for _member in list(globals().values()):
    if getattr(_member, "__module__", "").startswith(f"{__name__}._"):
        _member.__module__ = __name__
