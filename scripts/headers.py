"""Reads the public headers, for the scripts that derive other files from them."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

INCLUDE = Path(__file__).resolve().parent.parent / "include"
UMBRELLA = INCLUDE / "dgelastic.h"
MPI_HEADER = INCLUDE / "dgelastic_mpi.h"
GEO_HEADER = INCLUDE / "dgelastic_geo.h"


@dataclass
class Variable:
    """A C declaration such as `const double *points`."""

    name: str
    base: str
    stars: int
    const: bool


@dataclass
class Function:
    name: str
    result: Variable
    parameters: list[Variable]


def parse_variable(text: str) -> Variable:
    *_, base, name = re.findall(r"\w+", text)
    return Variable(name, base, text.count("*"), "const" in text.split())


def parse_function(head: str, parameters: str) -> Function:
    result = parse_variable(head)
    listed = [] if parameters == "void" else parameters.split(",")
    return Function(result.name, result, [parse_variable(text) for text in listed])


def read_code(path: Path) -> str:
    return re.sub(r"/\*.*?\*/|^#[^\n]*", "", path.read_text("utf-8"), flags=re.S | re.M)


def find_functions(code: str) -> list[Function]:
    found = re.findall(r"DGE_API([^(;]+)\(([^()]*)\);", code)
    if len(found) != code.count("DGE_API"):
        sys.exit("a DGE_API declaration is not a plain prototype")
    return [parse_function(*parts) for parts in found]


def find_includes(text: str) -> list[Path]:
    return [INCLUDE / name for name in re.findall(r'#include "(.*)"', text)]


def list_headers() -> list[Path]:
    headers = find_includes(UMBRELLA.read_text("utf-8"))
    for header in set(INCLUDE.glob("dgelastic/*.h")) - set(headers):
        sys.exit(f"{UMBRELLA.name} does not include {header.name}")
    return headers


class Declarations:
    def __init__(self, headers: list[Path]) -> None:
        code = "".join(map(read_code, headers))
        self.handles: list[str] = re.findall(r"typedef struct \w+ (\w+);", code)
        self.enums = {
            name: [" ".join(constant.split()) for constant in body.split(",") if constant.strip()]
            for body, name in re.findall(r"typedef enum \w+ \{(.*?)\} (\w+);", code, re.S)
        }
        callbacks = re.findall(r"typedef (\w+) \(\*(\w+)\)\((.*?)\);", code, re.S)
        self.callbacks = {
            name: parse_function(f"{result} {name}", parameters)
            for result, name, parameters in callbacks
        }
        self.functions = find_functions(code)
