"""What is added by hand to the classes that solve a problem."""

from __future__ import annotations

import ctypes
import math
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _generated as c
from ._calls import Access, Call
from ._context import Context
from ._handles import AnyHandle, Resource
from ._library import Function
from ._problem import Grid, Mesh, Model
from ._values import Integers, Reals, room, to_array, to_real

__all__ = ["Adapter", "Estimator", "Field", "Form", "Gradient", "Integrator", "Matrix", "Solver"]


class Field(c.Field):
    __doc__ = c.Field.__doc__

    def _open(self, context: Context | None, resource: Resource, **given: Any) -> None:
        space = given["space"]
        super()._open(context, resource, **given)
        if space._require_open().lender is not None and resource.lender is None:
            # An adapter's space lasts as long as a field in it does.
            address = space._require_open().pointer.value
            self._given["space"] = self._lend(c.Space, address, mesh=space.mesh)
            self._loans.clear()

    @property
    def quantity(self) -> c.Quantity:
        """What the field holds."""
        self._require_open()
        return cast(c.Quantity, self._given["quantity"])

    @property
    def coefficients(self) -> Reals:
        """The field's own memory, as a vector to read and write. The array keeps it alive.

        For a displacement the order is that of an exported matrix's rows. To set or read a field
        by place, use project() or sample().
        """
        with Call(self, Access.READS) as call:
            address = call.ask(c.dge_field_coefficients, call.take("self", self, Field))
            memory: Any = (ctypes.c_double * self.size).from_address(address or 0)
            memory.resource = self._require_open()
            array: Reals = np.frombuffer(memory, np.float64)
            if memory.resource.lender is not None:  # Its lender may free it at any time.
                array = array.copy()
                array.flags.writeable = False
        return array

    @coefficients.setter
    def coefficients(self, values: ArrayLike) -> None:
        self.coefficients[:] = to_array("coefficients", values, np.float64, (self.size,))

    def sample(
        self, points: ArrayLike, quantity: c.Quantity | None = None, model: Model | None = None
    ) -> Reals:
        """A row for each point, as Probe.sample() gives. A Probe is faster for repeated use."""
        return c.Probe(self.space, points).sample(self, quantity, model)


class Form(c.Form):
    __doc__ = c.Form.__doc__

    @cached_property
    def size(self) -> int:
        """The length of the form's vectors, and of a displacement's coefficients."""
        return Field(self.space).size

    def evaluate_fixed(self, time: float = 0.0) -> tuple[Integers, Reals]:
        """The rising indices of the fixed unknowns, and their values at a time."""
        count = ctypes.c_int64()
        with Call(self, Access.USES) as call:
            leading = call.take("self", self, Form), to_real("time", time), ctypes.byref(count)
            call.run(c.dge_form_evaluate_fixed, *leading, None, None)
            indices, values = room(np.int64, (count.value,)), room(np.float64, (count.value,))
            call.run(c.dge_form_evaluate_fixed, *leading, indices, values)
        return indices, values


class Matrix(c.Matrix):
    __doc__ = c.Matrix.__doc__

    def to_scipy(self) -> Any:
        """A copy, as a scipy.sparse.csr_array."""
        from scipy.sparse import csr_array  # type: ignore[import]

        return csr_array((self.values, self.columns, self.offsets), shape=(self.row_count,) * 2)


def field_for(form: Form, wanted: Field | c.Quantity) -> Field:
    return wanted if isinstance(wanted, Field) else Field(form.space, wanted)


class Solver(c.Solver):
    __doc__ = c.Solver.__doc__

    def solve_static(self, time: float = 0.0, displacement: Field | None = None) -> Field:
        """The solution of -div sigma(u) = f, with the loads and fixed values at `time`, in a new
        field or the one given. A body that is free to move rigidly is refused."""
        displacement = field_for(self.form, displacement or "displacement")
        self._solve_static(time, displacement)
        return displacement

    def get_harmonic(self, part: c.Part, field: Field | c.Quantity = "displacement") -> Field:
        """The "real" or "imaginary" part of the latest harmonic solution. Name a quantity for a new
        field, or give a field to fill."""
        field = field_for(self.form, field)
        self._get_harmonic(part, field)
        return field

    def get_mode(self, index: int, shape: Field | None = None) -> Field:
        """The shape of a mode from find_modes(), in a new field or the one given. The integral of
        rho |u|^2 is 1, and the sign is arbitrary."""
        shape = field_for(self.form, shape or "displacement")
        self._get_mode(index, shape)
        return shape


class Integrator(c.Integrator):
    __doc__ = c.Integrator.__doc__

    def get_field(self, field: Field | c.Quantity = "displacement") -> Field:
        """A quantity at the present time. Name it for a new field, or give a field to fill. It
        costs about one explicit step."""
        field = field_for(self.form, field)
        self._get_field(field)
        return field

    def record(
        self, points: ArrayLike, quantity: c.Quantity = "displacement", interval: float = 0.0
    ) -> c.Recorder:
        """A recorder at points[count][d], which takes a row every `interval`, or for 0 at every
        step. Call it before the first step, and keep the result."""
        return c.Recorder(self, c.Probe(self.form.space, points), quantity, interval)


class Gradient(c.Gradient):
    __doc__ = c.Gradient.__doc__

    def find_grid(self, grid: Grid, variable: str, node_count: int | None = None) -> Reals:
        """With respect to a variable, such as "vs", of a grid that made one of the model's
        materials, in the grid's shape. A grid from a file needs `node_count`, and gives a vector.
        """
        shape = grid.shape if node_count is None else (node_count,)
        return self._find_grid(grid, variable, math.prod(shape)).reshape(shape)


class Estimator(c.Estimator):
    __doc__ = c.Estimator.__doc__

    def follow(self, integrator: Integrator) -> None:
        """Starts an integrator of the estimator's form, and looks at its steps from then on. After
        a change of mesh, call it again with the integrator that goes on from the last step."""
        with Call(self, Access.CHANGES) as call:
            pointers = call.take("self", self, Estimator), call.take("run", integrator, Integrator)
            call.run(c.dge_estimator_follow, *pointers)
            call.leave_with(self)
            self._mesh_size = integrator._mesh_size


class Adapter(c.Adapter):
    """A loop that fits the mesh to the solution.

    Its mesh, model and other objects are lent until it next changes. Read them and make other
    objects from them, which last.
    """

    def _borrow(self, kind: type[AnyHandle], query: Function, **given: Any) -> AnyHandle:
        with Call(self, Access.USES) as call:
            return self._lend(kind, call.ask(query, call.take("self", self, Adapter)), **given)

    @property
    def mesh(self) -> Mesh:
        """The present mesh."""
        return self._borrow(Mesh, c.dge_adapter_mesh)

    @property
    def model(self) -> Model:
        """The model on the present mesh."""
        return self._borrow(Model, c.dge_adapter_model, mesh=self.mesh)

    @property
    def space(self) -> c.Space:
        """The space on the present mesh."""
        return self._borrow(c.Space, c.dge_adapter_space, mesh=self.mesh)

    @property
    def form(self) -> Form:
        """The form on the present mesh."""
        return self._borrow(Form, c.dge_adapter_form, space=self.space, model=self.model)

    @property
    def estimator(self) -> Estimator:
        """The estimator of the latest solution."""
        return self._borrow(Estimator, c.dge_adapter_estimator, form=self.form)

    @property
    def solution(self) -> Field:
        """The latest displacement of a static problem."""
        return self._borrow(
            Field, c.dge_adapter_solution, space=self.space, quantity="displacement"
        )

    @property
    def integrator(self) -> Integrator:
        """The integrator on the present mesh of a run."""
        return self._borrow(Integrator, c.dge_adapter_integrator, form=self.form)
