"""Prints what programs rely on and abidiff does not see, for the baseline in tests/abi/.

That is the value of every constant, and the name of every argument, which is a keyword in Fortran.
"""

from headers import GEO_HEADER, MPI_HEADER, Declarations, list_headers


def main() -> None:
    api = Declarations([*list_headers(), MPI_HEADER, GEO_HEADER])
    lines = [constant for constants in api.enums.values() for constant in constants]
    for function in [*api.functions, *api.callbacks.values()]:
        lines.append(f"{function.name}({', '.join(each.name for each in function.parameters)})")
    print("\n".join(sorted(lines)))


if __name__ == "__main__":
    main()
