"""Writes the Python method for one function of the C API."""

import ast
import re
from fnmatch import fnmatchcase

from fortran_module import FIXED, is_optional
from headers import Declarations, Function, Variable
from python_tables import CHANGING, COPYING, DEFAULTS, GROUPS, READING, RENAMED, SHAPES, SUMS

# The type in ctypes, in NumPy and in an annotation.
NUMBERS = {
    "double": ("ctypes.c_double", "np.float64", "float"),
    "int": ("ctypes.c_int", "np.intc", "int"),
    "int8_t": ("ctypes.c_int8", "np.int8", "int"),
    "int64_t": ("ctypes.c_int64", "np.int64", "int"),
}

SIMPLE_CALLBACKS = {
    "dge_time_function": ("TimeFunction", "of_time"),
    "dge_projection_function": ("PairFunction", "of_pairs"),
}


class NoRule(Exception):
    """The tables do not say enough to call a function safely."""


def class_name(kind: str) -> str:
    return kind.removeprefix("dge_").title().replace("_", "")


def choices(enum: str) -> str:
    return enum.removeprefix("dge_").upper()


def entries(text: str) -> dict[str, str]:
    pairs = (entry.partition(":") for entry in text.split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs}


def look_up(table: dict[str, str], function: Function) -> dict[str, str]:
    found: dict[str, str] = {}
    for pattern, text in table.items():
        found |= entries(text) if fnmatchcase(function.name, pattern) else {}
    return found


def split_extents(text: str) -> list[str]:
    parsed = ast.parse(f"({text},)", mode="eval").body
    assert isinstance(parsed, ast.Tuple)
    return [ast.unparse(each) for each in parsed.elts]


def owner_of(api: Declarations, function: Function) -> str:
    """The handle after which a function is named, if any."""
    owners = [kind for kind in api.handles if function.name.startswith(f"{kind}_")]
    return max(owners, key=len, default="")


class Method:
    """Each argument adds to the lists below, from which the method is then put together."""

    def __init__(self, api: Declarations, function: Function) -> None:
        self.api, self.function, self.owner = api, function, owner_of(api, function)
        self.name = function.name.removeprefix(f"{self.owner or 'dge'}_")
        self.shapes, self.defaults = look_up(SHAPES, function), look_up(DEFAULTS, function)
        self.handles = [p for p in function.parameters if p.base in api.handles and p.stars == 1]
        self.made = next(
            (p for p in function.parameters if p.base in api.handles and p.stars == 2), None
        )
        first = self.handles[0] if self.handles else None
        self.receiver = first if first and first.base == self.owner else None
        self.creates = self.receiver is None and bool(self.made and self.made.base == self.owner)
        if self.creates:
            self.name = self.name.removeprefix("create_")

        self.parameters: dict[str, tuple[str, str]] = {}  # the annotation and the default
        self.keywords: list[str] = []
        self.opening: list[str] = []  # statements before the call's block
        self.taking: list[str] = []
        self.checking: list[str] = []
        self.preparing: list[str] = []
        self.reading: list[str] = []  # statements after the call
        self.actuals: dict[str, str] = {}
        self.outputs: dict[str, tuple[str, str]] = {}  # the annotation and the expression
        self.given: list[str] = []  # what a new handle remembers
        self.inferred: set[str] = set()
        self.enums: dict[str, str] = {}

        if (
            self.made or api.callbacks.keys() & {p.base for p in function.parameters}
        ) and not first:
            raise NoRule("it has no context")
        for parameter in sorted(function.parameters, key=lambda p: p.stars == 0):
            self.add(parameter)
        self.add_result(function.result)

    def accept(self, parameter: Variable, annotation: str) -> str:
        """Makes it a parameter of the method, and returns its name there."""
        name = RENAMED.get(parameter.name, parameter.name)
        default, _, fallback = self.defaults.get(parameter.name, "").partition(" or ")
        if fallback:
            self.checking.insert(0, f"{name} = {name} or {fallback}")
        if fallback or is_optional(self.function, parameter):
            annotation, default = f"{annotation} | None", "None"
        self.parameters[parameter.name] = f"{name}: {annotation}", default
        return name

    def unless_none(self, parameter: Variable, expression: str) -> str:
        optional = is_optional(self.function, parameter)
        return f"None if {parameter.name} is None else {expression}" if optional else expression

    def shape(self, name: str) -> str:
        if name not in self.shapes:
            raise NoRule(f"SHAPES has no entry for {name}")
        return self.shapes[name]

    def add(self, parameter: Variable) -> None:
        base, stars, api = parameter.base, parameter.stars, self.api
        if base in api.handles:
            actual = self.add_handle(parameter)
        elif base in api.callbacks:
            actual = self.add_callback(parameter)
        elif (base, stars, parameter.name) == ("void", 1, "user"):
            actual = "user.number"
            self.taking.append("user = User(call)")
        elif base == "char" and parameter.const:
            actual = self.add_text(parameter)
        elif base not in NUMBERS and base not in api.enums:
            raise NoRule(f"there is no rule for the type of {parameter.name}")
        elif stars == 0:
            actual = self.add_number(parameter)
        elif stars == 1 and parameter.const:
            actual = self.add_array(parameter)
        else:
            actual = self.add_output(parameter)
        self.actuals[parameter.name] = actual

    def add_handle(self, parameter: Variable) -> str:
        kind = class_name(parameter.base)
        if parameter is self.made and kind != "Context":
            self.preparing.append(f"resource = call.prepare({kind})")
            return "ctypes.byref(resource.pointer)"
        if parameter.stars == 2:
            raise NoRule("it makes a context, or two handles")
        if parameter is self.receiver:
            name = "self"
        elif kind == "Context":
            name = parameter.name
            self.keywords.append(f"{name}: dg.Context | None = None")
            self.opening.append(f"{name} = dg.Context.current() if {name} is None else {name}")
        else:
            name = self.accept(parameter, f"dg.{kind}")
        is_kept = not parameter.const and not is_optional(self.function, parameter)
        is_kept &= self.function.name not in COPYING
        if is_kept and kind != "Context" and parameter.base != self.owner:
            self.given.append(f"{parameter.base.removeprefix('dge_')}={name}")
        taken = self.unless_none(parameter, f"call.take({name!r}, {name}, {kind})")
        self.taking.append(f"{name}_ = {taken}")
        return f"{name}_"

    def add_callback(self, parameter: Variable) -> str:
        name = parameter.name
        if parameter.base in SIMPLE_CALLBACKS:
            annotation, wrapper = SIMPLE_CALLBACKS[parameter.base]
            actual = f"user.{wrapper}({name!r}, {name})"
        elif parameter.base == "dge_function":
            takes, row = self.shape(name).split(" -> ")
            dimension, *time = split_extents(takes)
            annotation = "PlaceTimeFunction" if time else "PlaceFunction"
            actual = f"user.of_points({name!r}, {name}, {dimension}, ({row},), {bool(time)})"
        else:
            raise NoRule(f"there is no rule for {parameter.base}")
        self.accept(parameter, annotation)
        return self.unless_none(parameter, actual)

    def add_text(self, parameter: Variable) -> str:
        name = parameter.name
        if parameter.stars == 2:
            self.preparing.append(f"{name}_ = ctypes.c_char_p()")
            self.outputs[name] = "str", f"from_text({name}_.value)"
            return f"ctypes.byref({name}_)"
        kind = "path" if name == "path" else "group" if name in GROUPS else "text"
        self.accept(parameter, {"path": "FilePath", "group": "Group", "text": "str"}[kind])
        return self.unless_none(parameter, f"to_{kind}({name!r}, {name})")

    def add_number(self, parameter: Variable) -> str:
        if (self.function.name, parameter.name) in FIXED:
            return "1"
        base, name = parameter.base, RENAMED.get(parameter.name, parameter.name)
        if base != "double":
            self.given.append(f"{name}={name}")
        if name in self.inferred:
            return name
        if base in self.api.enums:
            self.enums[self.accept(parameter, class_name(base))] = base
            return f"{choices(base)}.code({name!r}, {name})"
        if base == "int" and name in SUMS:
            self.enums[self.accept(parameter, "Names")] = SUMS[name]
            self.checking.insert(0, f"{name} = to_names({name})")
            return f"{choices(SUMS[name])}.sum({name!r}, {name})"
        self.accept(parameter, NUMBERS[base][2])
        if base == "double":
            return f"to_real({name!r}, {name})"
        bits = 64 if base == "int64_t" else 32
        self.checking.insert(0, f"{name} = to_integer({name!r}, {name}, {bits})")
        return name

    def add_array(self, parameter: Variable) -> str:
        base, enum = parameter.base, parameter.base in self.api.enums
        name = self.accept(parameter, f"Sequence[{class_name(base)}]" if enum else "ArrayLike")
        integers = {p.name for p in self.function.parameters if p.stars == 0 and p.base != "double"}
        extents, inferences = split_extents(self.shape(parameter.name)), []
        local = f"{name}_" if enum else name
        for axis, extent in enumerate(extents):
            free = re.fullmatch(r"(\w+)(?: ([+-]) (\d+))?", extent)
            if free and free[1] in integers - self.inferred:
                if not is_optional(self.function, parameter):
                    shift = f" {'-' if free[2] == '+' else '+'} {free[3]}" if free[2] else ""
                    inferences.append(f"{free[1]} = {local}.shape[{axis}]{shift}")
                    self.inferred.add(free[1])
                    extents[axis] = "None"
        value = f"[{choices(base)}.code({name!r}, each) for each in {name}]" if enum else name
        dtype = NUMBERS["int" if enum else base][1]
        checked = f"to_array({name!r}, {value}, {dtype}, ({', '.join(extents)},))"
        self.checking += [f"{local} = {self.unless_none(parameter, checked)}", *inferences]
        return local

    def add_output(self, parameter: Variable) -> str:
        name, base, extents = parameter.name, parameter.base, self.shape(parameter.name)
        in_c, dtype, _ = NUMBERS["int" if base in self.api.enums else base]
        arrays = "Reals" if base == "double" else "Integers"
        if parameter.stars == 2:
            if self.outputs.pop(extents, None):  # the count of a lent array
                self.reading.append(f"{extents} = {extents}_.value")
            self.preparing.append(f"{name}_ = ctypes.c_void_p()")
            self.outputs[name] = arrays, f"copy_from({name}_.value, {dtype}, ({extents},))"
        elif extents:
            self.preparing.append(f"{name}_ = room({dtype}, ({extents},))")
            self.outputs[name] = arrays, f"{name}_"
            return f"{name}_"
        else:
            self.preparing.append(f"{name}_ = {in_c}()")
            self.outputs[name] = self.from_number(base, f"{name}_.value")
        return f"ctypes.byref({name}_)"

    def from_number(self, base: str, value: str) -> tuple[str, str]:
        if base in self.api.enums:
            return class_name(base), f"cast({class_name(base)}, {choices(base)}.word({value}))"
        annotation = "bool" if re.search("(^|_)(has|is)_", self.name) else NUMBERS[base][2]
        return annotation, f"{annotation}({value})"

    def add_result(self, result: Variable) -> None:
        base = result.base
        if base == "char":
            self.outputs["result"] = "str", "from_text(result)"
        elif base in NUMBERS and result.stars == 1:
            copied = f"copy_from(result, {NUMBERS[base][1]}, ({self.shape('result')},))"
            self.outputs["result"] = "Reals" if base == "double" else "Integers", copied
        elif result.stars > 0:
            raise NoRule("it lends a handle")
        elif base not in ("void", "dge_status"):
            self.outputs["result"] = self.from_number(base, "result")

    def access(self) -> str:
        owned = [p for p in self.handles if p.base != "dge_context" or p is self.receiver]
        if self.function.name in READING or all(p.const for p in owned):
            return "READS"
        return "CHANGES" if self.name.split("_")[0] in CHANGING else "USES"

    def is_query(self) -> bool:
        return "result" in self.outputs and bool(self.receiver) and not self.parameters

    def body(self, made: str) -> list[str]:
        """`made` is the object for a new handle."""
        function, has_status = self.function, self.function.result.base == "dge_status"
        actuals = [self.actuals[each.name] for each in function.parameters]
        if not self.handles:
            call = f"{function.name}.in_c({', '.join(actuals)})"
            call = f"check({call})" if has_status else call
        else:
            call = f"call.{'run' if has_status else 'ask'}({', '.join([function.name, *actuals])})"
        lines = [*self.checking, *self.preparing]
        lines += [f"result = {call}" if "result" in self.outputs else call, *self.reading]
        values = [value for _, value in self.outputs.values()]
        if self.made:
            lines.append(f"made = call.adopt({', '.join([made, 'resource', *self.given])})")
        elif self.name.split("_")[0] in ("set", "add") and self.receiver:
            lines.append("call.leave_with(self)")
        if values and self.made:
            raise NoRule("it makes a handle and more")
        lines += [f"return {', '.join(values)}"] if values else []
        if not self.handles:
            return lines
        if re.search(r"\b(d|mesh_cells)\b", "\n".join(lines)):
            lines.insert(0, "d, mesh_cells = call.mesh_size")
        first = "self" if self.receiver else self.handles[0].name
        head = f"with Call({first}, Access.{self.access()}, {first!r}) as call:"
        return [*self.opening, head, *(f"    {line}" for line in self.taking + lines)]

    def signature(self) -> list[str]:
        """The arguments keep the order of C, but those with defaults come last."""
        listed = [self.parameters.get(each.name) for each in self.function.parameters]
        known = sorted(filter(None, listed), key=lambda each: bool(each[1]))
        return [f"{text} = {default}" if default else text for text, default in known]

    def returns(self) -> str:
        if self.made:
            return f"dg.{class_name(self.made.base)}"
        kinds = [annotation for annotation, _ in self.outputs.values()] or ["None"]
        return kinds[0] if len(kinds) == 1 else f"tuple[{', '.join(kinds)}]"
