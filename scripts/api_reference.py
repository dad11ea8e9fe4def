"""Prints the API reference for the public headers. `make derived` stores it in docs/.

It fails for a function that has no contract, that is, no comment above its group of prototypes.
"""

import re
import sys
from pathlib import Path

from headers import GEO_HEADER, MPI_HEADER, UMBRELLA, Declarations, find_includes, list_headers

OPENING = """\
# API reference

<!-- Do not edit this page: `make derived` derives it from the headers. -->

Include `<dgelastic.h>`, or in Fortran `use dgelastic`. Read [base](#base) first: its rules on
errors, ownership, arrays and threads hold for every function. [Using the library](linking.md) has
whole programs, and [compatibility](compatibility.md) says what later releases keep.
"""

COMMENT = re.compile(r"/\*(.*?)\*/\n", re.S)

# Formulas are set as code, so that Markdown leaves their bars, brackets and stars alone.
CODE_WORD = re.compile(
    r"`[^`]*`|\bdge_\w+(?:\(\)| \*\*)?|\bDGE_\w+|\|[^|]+\|(?:\^2)?|\w*(?:\[\w+(?: \+ 1)?\])+"
)


def link(match: re.Match[str], homes: dict[str, str]) -> str:
    word = match[0].strip("`")
    home = homes.get(word.removesuffix("()"))
    return f"[`{word}`](#{home})" if home else f"`{word}`"


def prose(comment: str, homes: dict[str, str]) -> list[str]:
    """The paragraphs of a comment. A hanging label, as in base.h, begins an item of a list."""
    text = re.sub(r"^ \* ?", "", comment.strip(), flags=re.M)
    text = re.sub(r"^([A-Z][a-z]+) {2,}", r"\n\0\1\0", text, flags=re.M).replace("\n\n\n", "\n\n")
    paragraphs = []
    for paragraph in text.split("\n\n"):
        line = CODE_WORD.sub(lambda match: link(match, homes), " ".join(paragraph.split()))
        paragraphs.append(re.sub(r"^\0(\w+)\0", r"- **\1.** ", line))
    return paragraphs


def section(header: Path, homes: dict[str, str]) -> list[str]:
    text = header.read_text("utf-8")
    opening = COMMENT.match(text)
    body = re.search(r"^DGE_BEGIN\n\n(.*)\nDGE_END\n\n#endif", text, re.S | re.M)
    if opening is None or body is None:
        sys.exit(f"{header.name} needs an opening comment, and DGE_BEGIN and DGE_END")
    parts = [f"## {header.stem}", *prose(opening[1], homes)]
    for block in re.split(r"\n\n(?! )", body[1].strip()):
        contract = COMMENT.match(block)
        code = block[contract.end() :] if contract else block
        names = re.findall(r"^DGE_API[^(]*?(\w+)\(", code, re.M)
        if contract is None and not all(name.endswith("_destroy") for name in names):
            sys.exit(f"{header.name}: {names[0]} has no contract")
        parts.append(f"```c\n{unexport(code)}\n```")
        parts += prose(contract[1], homes) if contract else []
    return parts


def unexport(code: str) -> str:
    """Drops DGE_API, and keeps the continued lines of a prototype aligned."""
    return re.sub(
        r"^DGE_API ([^;]*;)", lambda match: match[1].replace("\n" + 8 * " ", "\n"), code, flags=re.M
    )


def contents() -> str:
    """One row for each commented group of includes in the umbrella header."""
    groups = re.findall(r"/\* (.*)\. \*/\n((?:#include .*\n)+)", UMBRELLA.read_text("utf-8"))
    rows = [(title, find_includes(includes)) for title, includes in groups]
    lines = ["| Topic | Headers |", "|---|---|"]
    for title, headers in [*rows, ("Add-ons", [MPI_HEADER, GEO_HEADER])]:
        links = ", ".join(f"[{header.stem}](#{header.stem})" for header in headers)
        lines.append(f"| {title} | {links} |")
    return "\n".join(lines)


def main() -> None:
    headers = [*list_headers(), MPI_HEADER, GEO_HEADER]
    homes = {each.name: path.stem for path in headers for each in Declarations([path]).functions}
    parts = [part for header in headers for part in section(header, homes)]
    print(OPENING, contents() + "\n", "\n\n".join(parts), sep="\n")


if __name__ == "__main__":
    main()
