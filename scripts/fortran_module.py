"""Prints the Fortran module for the public headers. `make derived` stores it in include/.

The prototypes give nearly everything. The tables below hold what C's types cannot say.
"""

import sys
import textwrap
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from headers import Declarations, Function, Variable, GEO_HEADER, MPI_HEADER, list_headers

# The arguments that may be NULL, by patterns for the names of functions and of their arguments.
OPTIONAL = {
    "dge_*": "user region boundary",
    "dge_function": "normals",
    "dge_context_set_log": "log",
    "dge_context_set_progress": "progress",
    "dge_context_agree_on_status": "message",
    "dge_forcing_create_*": "signal",
    "dge_model_add_*": "signal projection",
    "dge_earthquake_find_hypocentre": "projection",
    "dge_stations_find_points": "projection",
    "dge_grid_create": "projection",
    "dge_grid_read": "low high projection",
    "dge_material_create_grid": "mesh",
    "dge_grid_evaluate": "depths",
    "dge_grid_evaluate_surface": "normals",
    "dge_ground_*": "function",
    "dge_model_set_*": "displacement traction incident",
    "dge_mesh_add_group": "name",
    "dge_mesh_get_cell": "shape centre diameter",
    "dge_mesh_get_cell_origin": "number own",
    "dge_mesh_distribute": "whole",
    "dge_mesh_get_face": "cells centre normal",
    "dge_mesh_get_group": "name tag members",
    "dge_space_get_share": "*_cells ghost_unknowns neighbours",
    "dge_form_evaluate_fixed": "count indices values",
    "dge_form_project": "gradient",
    "dge_*_measure_*": "exact*",
    "dge_form_measure_error": "velocity",
    "dge_*_reaction": "centre",
    "dge_coupler_get_points": "points normals weights",
    "dge_probe_sample": "model",
    "dge_gradient_find_source": "vector tensor",
    "dge_snapshot_add_field": "name model",
}

# An output is an array if its name is a plural. These are the exceptions, either way.
IRREGULAR = set(
    "lattice product load band low high centre normal "
    "own_cells ghost_cells ghost_unknowns neighbours mechanisms "
    "vector tensor repeated_steps".split()
)

# Fortran passes a section as a packed copy, which a stride would overrun. So it has none to give.
FIXED = {
    (name, "stride"): "1_c_int64_t"
    for name in ("dge_sac_write", "dge_sac_header_write", "dge_spectrum_find")
}

# The extents of the arrays that the library lends.
EXTENTS = {
    "dge_checkpoint_notes": ["dge_checkpoint_note_count(checkpoint)"],
    "dge_field_coefficients": ["dge_field_size(field)"],
    "dge_matrix_offsets": ["dge_matrix_row_count(matrix) + 1"],
    "dge_matrix_columns": ["maxval(dge_matrix_offsets(matrix))"],
    "dge_matrix_values": ["maxval(dge_matrix_offsets(matrix))"],
    "dge_mesh_get_cell_nodes": ["count"],
    "dge_mesh_get_group": ["count"],
    "dge_recorder_times": ["dge_recorder_row_count(recorder)"],
    "dge_recorder_values": [
        f"dge_recorder_{axis}_count(recorder)" for axis in ("component", "point", "row")
    ],
}

NUMBERS = {
    "double": "real(c_double)",
    "int": "integer(c_int)",
    "int8_t": "integer(c_int8_t)",
    "int64_t": "integer(c_int64_t)",
}

MODULE = """\
! libdgelastic for Fortran 2018. Compile this file with your program.
! Do not edit it: `make derived` derives it from the C headers, which hold the contracts.
!
! Names and arguments are those of C. Leave out an argument where C takes NULL. Indices start at 0,
! and C's points[count][d] is points(d, count). An array that the library lends is a pointer, which
! is not associated where C gives NULL. Strings lose their trailing blanks on the way in.
module dgelastic
  use, intrinsic :: iso_c_binding
  implicit none
  private

{declarations}

contains

  ! The text of a C string, such as a callback receives.
  function dge_string(characters) result(text)
    character(kind=c_char), intent(in) :: characters(*)
    character(:), allocatable :: text
    integer :: length
    length = 0
    do while (characters(length + 1) /= c_null_char)
      length = length + 1
    end do
    allocate(character(length) :: text)
    text = transfer(characters(:length), text)
  end function

  function string_at(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer, contiguous :: characters(:)
    text = ''
    if (.not. c_associated(address)) return
    call c_f_pointer(address, characters, [huge(0)])
    text = dge_string(characters)
  end function

{procedures}
end module"""


@dataclass
class Passage:
    """How an argument or a result crosses between Fortran and C."""

    in_c: str  # its type in the interface to C
    in_fortran: str  # its declaration in the wrapper
    actual: str  # what the wrapper passes to C, or assigns C's result to
    locals: list[str] = field(default_factory=list)
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)


def is_optional(function: Function, parameter: Variable) -> bool:
    return any(
        fnmatchcase(function.name, functions) and fnmatchcase(parameter.name, pattern)
        for functions, patterns in OPTIONAL.items()
        for pattern in patterns.split()
    )


def indent(lines: list[str]) -> list[str]:
    return ["  " + line if line else "" for line in lines]


def fold(lines: list[str]) -> str:
    """Indents the lines of the module's body, and continues the long ones."""
    return "\n".join(
        " &\n".join(textwrap.wrap(line, 98, subsequent_indent=" " * 10, break_long_words=False))
        for line in indent(lines)
    )


def procedure(
    name: str, arguments: list[str], suffix: str, is_function: bool, body: list[str]
) -> list[str]:
    kind, returns = ("function", " result(answer)") if is_function else ("subroutine", "")
    head = f"{kind} {name}({', '.join(arguments)}){returns}{suffix}"
    return [head, *indent(body), f"end {kind}"]


def lend(function: Function, number: str, name: str) -> tuple[str, str]:
    """The declaration of a lent array, and the statement that points it at `address`."""
    if function.name not in EXTENTS:
        sys.exit(f"{function.name} lends an array: add it to EXTENTS")
    extents = EXTENTS[function.name]
    return (
        f"{number}, pointer :: {name}({', '.join(':' * len(extents))})",
        f"call c_f_pointer(address, {name}, [integer(c_int64_t) :: {', '.join(extents)}])",
    )


class Binding(Declarations):
    def __init__(self) -> None:
        super().__init__(list_headers())
        self.numbers = NUMBERS | dict.fromkeys(self.enums, NUMBERS["int"])

    def argument(self, function: Function, parameter: Variable) -> Passage:
        name, base, stars = parameter.name, parameter.base, parameter.stars
        optional = ", optional" if is_optional(function, parameter) else ""
        given = f"if (present({name})) " if optional else ""
        local = f"{name}_"

        def by_address(kind: str, declared: str, address: str) -> Passage:
            in_c = f"type(c_{kind}), value :: {name}"
            passage = Passage(in_c, f"{declared}{optional} :: {name}", address)
            if optional:
                passage.actual = local
                passage.locals = [f"type(c_{kind}) :: {local}"]
                passage.before = [f"{local} = c_null_{kind}", f"{given}{local} = {address}"]
            return passage

        def as_it_is(declared: str) -> Passage:
            return Passage(declared, declared, name)

        if base in self.callbacks and stars == 0:
            return by_address("funptr", f"procedure({base})", f"c_funloc({name})")
        if base == "void" and stars == 1:
            return by_address("ptr", "type(c_ptr), intent(in)", name)
        if base in self.handles and stars == 1 and function.name == f"{base}_destroy":
            passage = by_address("ptr", f"type({base}), intent(inout)", f"{name}%ptr")
            passage.after = [f"{name}%ptr = c_null_ptr"]
            return passage
        if base in self.handles and stars == 1:
            return by_address("ptr", f"type({base}), intent(in)", f"{name}%ptr")
        if base in self.handles and stars == 2:
            return as_it_is(f"type({base}), intent(out){optional} :: {name}")
        if base == "char" and stars == 1 and parameter.const:
            text = f"trim({name}) // c_null_char"
            passage = Passage(
                f"character(kind=c_char), intent(in){optional} :: {name}(*)",
                f"character(*), intent(in){optional} :: {name}",
                local if optional else text,
            )
            if optional:  # A string that is not allocated counts as absent, which C sees as NULL.
                passage.locals = [f"character(:), allocatable :: {local}"]
                passage.before = [f"{given}{local} = {text}"]
            return passage
        if (function.name, name) in FIXED:
            return Passage(f"{self.numbers[base]}, value :: {name}", "", FIXED[function.name, name])
        if base in self.numbers and stars == 0:
            return as_it_is(f"{self.numbers[base]}, value :: {name}")
        if base in self.numbers and stars == 1:
            is_array = parameter.const or name.endswith("s") != (name in IRREGULAR)
            intent, extent = "in" if parameter.const else "inout", "(*)" if is_array else ""
            return as_it_is(f"{self.numbers[base]}, intent({intent}){optional} :: {name}{extent}")
        if base == "char" and stars == 2:
            return Passage(
                f"type(c_ptr), intent(inout) :: {name}",
                f"character(:), allocatable, intent(out){optional} :: {name}",
                local,
                [f"type(c_ptr) :: {local}"],
                [f"{local} = c_null_ptr"],
                [f"{given}{name} = string_at({local})"],
            )
        if base in self.numbers and stars == 2:
            declared, point = lend(function, self.numbers[base] + optional, name)
            wanted = f"present({name}) .and. " if optional else ""
            return Passage(
                f"type(c_ptr), intent(inout) :: {name}",
                declared,
                "address",
                ["type(c_ptr) :: address"],
                ["address = c_null_ptr", f"{given}nullify({name})"],
                [f"if ({wanted}c_associated(address)) {point}"],
            )
        sys.exit(f"{function.name}: no rule for the type of {name}")

    def result(self, function: Function) -> Passage | None:
        base, stars = function.result.base, function.result.stars
        pointer, address = "type(c_ptr) :: answer", ["type(c_ptr) :: address"]
        if base == "void" and stars == 0:
            return None
        if base in self.numbers and stars == 0:
            declared = f"{self.numbers[base]} :: answer"
            return Passage(declared, declared, "answer")
        if base in self.handles and stars == 1:
            return Passage(pointer, f"type({base}) :: answer", "answer%ptr")
        if base == "char" and stars == 1:
            declared, after = "character(:), allocatable :: answer", ["answer = string_at(address)"]
            return Passage(pointer, declared, "address", address, after=after)
        if base in self.numbers and stars == 1:
            declared, point = lend(function, self.numbers[base], "answer")
            after = ["nullify(answer)", f"if (c_associated(address)) {point}"]
            return Passage(pointer, declared, "address", address, after=after)
        sys.exit(f"{function.name}: no rule for the type of the result")

    def interface(self, function: Function, name: str, binding: str = "") -> list[str]:
        result = self.result(function)
        body = ["import", *(self.argument(function, each).in_c for each in function.parameters)]
        body += [result.in_c] if result else []
        names = [each.name for each in function.parameters]
        return indent(procedure(name, names, f" bind(c{binding})", result is not None, body))

    def wrapper(self, function: Function) -> list[str]:
        arguments = [self.argument(function, each) for each in function.parameters]
        result = self.result(function)
        passages = arguments + ([result] if result else [])
        names = [each.name for each in function.parameters]
        names = [name for name in names if (function.name, name) not in FIXED]
        call = f"in_c({', '.join(each.actual for each in arguments)})"
        body = [each.in_fortran for each in passages if each.in_fortran]
        body += [line for each in passages for line in each.locals]
        body += ["interface", *self.interface(function, "in_c", f", name='{function.name}'")]
        body += ["end interface", *(line for each in passages for line in each.before)]
        body += [f"{result.actual} = {call}" if result else f"call {call}"]
        body += [line for each in passages for line in each.after]
        return procedure(function.name, names, "", result is not None, body) + [""]

    def declarations(self, unwrapped: list[Function]) -> list[str]:
        names = [each.name for each in self.functions + unwrapped] + [*self.callbacks, "dge_string"]
        lines = [f"public :: {', '.join(names)}", ""]
        for name, constants in self.enums.items():
            lines += [f"! {name}"]
            lines += [f"integer(c_int), parameter, public :: {each}" for each in constants] + [""]
        for name in self.handles:
            lines += [f"type, bind(c), public :: {name}"]
            lines += ["  type(c_ptr) :: ptr = c_null_ptr", "end type", ""]
        lines += ["abstract interface"]
        for name, callback in self.callbacks.items():
            lines += self.interface(callback, name)
        lines += ["end interface", ""]
        lines += ["! Only a program that calls these needs the add-on that has them.", "interface"]
        lines += [line for each in unwrapped for line in self.interface(each, each.name)]
        return lines + ["end interface"]

    def check_tables(self) -> None:
        """Refuses entries that a change of the headers has left behind."""
        functions = [*self.functions, *self.callbacks.values()]
        pairs = [(each.name, parameter.name) for each in functions for parameter in each.parameters]
        entries = [(key, name) for key, names in OPTIONAL.items() for name in names.split()]
        entries += [("*", name) for name in IRREGULAR] + [(key, "*") for key in EXTENTS] + [*FIXED]
        for entry in entries:
            if not any(all(map(fnmatchcase, pair, entry)) for pair in pairs):
                sys.exit(f"the tables name {entry[0]}({entry[1]}), which no header declares")


def main() -> None:
    api = Binding()
    api.check_tables()
    mpi = Declarations([MPI_HEADER]).functions
    add_ons = [each for each in mpi if each.name.endswith("_fortran")]
    declarations = api.declarations(add_ons + Declarations([GEO_HEADER]).functions)
    procedures = [line for each in api.functions for line in api.wrapper(each)]
    print(MODULE.format(declarations=fold(declarations), procedures=fold(procedures)))


if __name__ == "__main__":
    main()
