"""Lets pip build the package: it runs `make python`, and packs the result with its libraries.

make's variables, such as CC, BLAS_LIBS and BUILD, are read from the environment.
"""

import base64
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

VERSION = re.findall(r'DGE_VERSION "(.*)"', Path("include/dgelastic/base.h").read_text("utf-8"))[0]
NAME = f"dgelastic-{VERSION}"
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())

METADATA = f"""\
Metadata-Version: 2.1
Name: dgelastic
Version: {VERSION}
Summary: Elastic waves by spectral and discontinuous Galerkin elements
Requires-Python: >=3.10
Requires-Dist: numpy>=1.23
""".encode()

WHEEL = f"Wheel-Version: 1.0\nGenerator: dgelastic\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode()


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: object = None
) -> str:
    folder = Path(metadata_directory, f"{NAME}.dist-info")
    folder.mkdir(exist_ok=True)
    (folder / "METADATA").write_bytes(METADATA)
    return folder.name


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    build = Path(os.environ.get("BUILD", "build"))
    if subprocess.call(["make", "python", f"BUILD={build}", f"PYTHON={sys.executable}"]) != 0:
        sys.exit("dgelastic did not build. `scripts/deps build` installs or lists what it needs.")
    package = build / "python" / "dgelastic"
    paths = [*package.glob("*.py"), package / "py.typed", *build.glob("lib/libdgelastic*.so.*")]
    files = {f"dgelastic/{path.name}": path.read_bytes() for path in sorted(paths)}
    info = f"{NAME}.dist-info"
    files |= {f"{info}/METADATA": METADATA, f"{info}/WHEEL": WHEEL}
    records = "".join(record(*file) for file in files.items()) + f"{info}/RECORD,,\n"
    files[f"{info}/RECORD"] = records.encode()

    path = Path(wheel_directory, f"{NAME}-{TAG}.whl")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Only what a wheel is built from. `make dist` packs the whole project."""
    path = Path(sdist_directory, f"{NAME}.tar.gz")
    with tarfile.open(path, "w:gz") as archive:
        for name in "Makefile README.md pyproject.toml include lib python scripts".split():
            archive.add(name, f"{NAME}/{name}")
        entry = tarfile.TarInfo(f"{NAME}/PKG-INFO")
        entry.size = len(METADATA)
        archive.addfile(entry, io.BytesIO(METADATA))
    return path.name
