#!/bin/sh
# Runs the tests in this folder on the package that `make` has built. Arguments go to pytest.
PYTHONPATH=$(realpath "${BUILD:-build}/python") exec "${PYTHON:-/usr/bin/python3}" -B -m pytest \
    -q -p no:cacheprovider -W error::UserWarning -W error::pytest.PytestUnraisableExceptionWarning \
    tests/python "$@"
