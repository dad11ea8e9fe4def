#!/bin/sh
# Installs into a temporary prefix, and uses that copy as a user would: with pkg-config alone.
set -eux

source=$(pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
prefix=$work/prefix

# Places given to the make that runs this test must not send files outside the temporary folder.
run_make() {
    MAKEFLAGS='' make -s -C "$source" BUILD="${BUILD:-build}" DESTDIR="$work/stage" \
        PREFIX="$prefix" BINDIR="$prefix/bin" LIBDIR="$prefix/lib" INCLUDEDIR="$prefix/include" \
        MANDIR="$prefix/share/man" PYTHONDIR="$prefix/python" "$1"
}

build_example() {
    # shellcheck disable=SC2046,SC2086
    ${CC:-cc} ${CFLAGS:-} ${LDFLAGS:-} first.c $(pkg-config --cflags --libs "$@" dgelastic) -o first
}

# The largest horizontal motion is the Rayleigh wave, at 0.9194 vs where vp = sqrt(3) vs.
check_seismogram() {
    awk -F , 'NR > 1 && $2 * $2 > peak { peak = $2 * $2; time = $1 }
        END { late = time - (0.15 + 600 / (0.9194 * 1848)); print NR " lines, late by " late
              exit !(NR == 202 && late * late < 0.008 ^ 2) }' "$1"
}

run_make install
test ! -e "$prefix"
mv "$work/stage$prefix" "$prefix"
cp -R docs/examples/. "$work"
cd "$work"
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"

"$prefix/bin/dgelastic" --version | grep -F "$(pkg-config --modversion dgelastic)"

# The version's parts spell the version.
spelled=$(printf '#include <dgelastic.h>\nDGE_VERSION_MAJOR.DGE_VERSION_MINOR.DGE_VERSION_PATCH\n' |
    ${CC:-cc} -I"$prefix/include" -E -P - | tail -n 1 | tr -d ' ')
test "$spelled" = "$(pkg-config --modversion dgelastic)"

# The man page has every option of the help.
options=$("$prefix/bin/dgelastic" --help | grep -o -e '--[a-z][a-z]*')
for option in $options; do
    tr -d '\134' <"$prefix/share/man/man1/dgelastic.1" | grep -F -e "$option" >/dev/null
done

# The tutorial's case is valid on its mesh.
gmsh -v 2 -2 basin.geo
"$prefix/bin/dgelastic" check basin.yaml | grep 'kernel: *spectral'

build_example
readelf --dynamic first | grep -F libdgelastic.so.1
LD_LIBRARY_PATH=$prefix/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} ./first >shared.csv
check_seismogram shared.csv

PYTHONPATH=$prefix/python "${PYTHON:-/usr/bin/python3}" lamb.py >python.csv
cmp shared.csv python.csv

# Each of these checks its own result.
flags=$(pkg-config --cflags --libs dgelastic)
strict='-Wall -Wextra -Werror'
fortran="${FC:-gfortran} -std=f2018 -fcheck=all $strict ${LDFLAGS:-}"
# shellcheck disable=SC2086
(
    export LD_LIBRARY_PATH="$prefix/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
    for program in host.c shots.c papers/*.c; do
        ${CC:-cc} ${CFLAGS:-} ${LDFLAGS:-} "$program" $flags -o program
        ./program
    done

    for program in layer.cpp shots.c; do
        ${CXX:-c++} -x c++ -std=c++17 -pedantic $strict ${LDFLAGS:-} "$program" $flags -o program
        ./program
    done

    $fortran -c "$(pkg-config --variable=includedir dgelastic)/dgelastic.f90"
    for program in column.f90 foundation.f90 "$source/tests/install/binding.f90"; do
        $fortran "$program" dgelastic.o $flags -o program
        ./program
    done

    MAKEFLAGS='' cmake -S . -B cmake
    MAKEFLAGS='' cmake --build cmake
    cmake/column
    cmake/first >cmake.csv
    check_seismogram cmake.csv
)

if readelf --dynamic "$prefix/lib/libdgelastic.so" | grep -i -E 'NEEDED.*(mpi|netcdf|proj)'; then
    exit 1
fi
if [ -n "${DGE_TEST_MPIRUN:-}" ]; then
    test -x "$prefix/bin/dgelastic-mpi"
    # shellcheck disable=SC2046,SC2086
    ${CC:-cc} ${CFLAGS:-} ${LDFLAGS:-} "$source/tests/mpi/client.c" \
        $(pkg-config --cflags --libs dgelastic_mpi) -o client
    readelf --dynamic client | grep -F libdgelastic_mpi.so.1
fi

if [ -n "${DGE_TEST_GEO:-}" ]; then
    # shellcheck disable=SC2046,SC2086
    $fortran "$source/tests/install/geo.f90" dgelastic.o $(pkg-config --libs dgelastic_geo) \
        -Wl,-rpath,"$prefix/lib" -o geo
    ./geo

    # The driver finds the add-on, and without it says what is missing.
    { echo 'crs: EPSG:32611' && cat basin.yaml; } >map.yaml
    "$prefix/bin/dgelastic" check map.yaml 2>&1 | grep -F 'needs a 3D mesh'
    rm "$prefix/lib/libdgelastic_geo.so.1"
    "$prefix/bin/dgelastic" check map.yaml 2>&1 | grep -F 'need the add-on libdgelastic_geo'
    PYTHONPATH=$prefix/python "${PYTHON:-/usr/bin/python3}" \
        -c 'import dgelastic; dgelastic.Projection.crs("EPSG:32611")' 2>&1 |
        grep -F 'UnsupportedError: this needs the add-on libdgelastic_geo'
fi

# With the shared library out of sight, the linker takes the archive.
mkdir hidden
mv "$prefix"/lib/libdgelastic.so* hidden
build_example --static
./first >static.csv
cmp shared.csv static.csv
mv hidden/* "$prefix/lib"

# A wholly static program, where the archives exist. Debian has none of METIS, but this program
# never calls it, and so runs with those references, and only those, left open.
static=$(pkg-config --cflags --libs --static dgelastic)
mkdir empty
ar rc empty/libmetis.a
# shellcheck disable=SC2086
if LC_ALL=C ${CC:-cc} -static first.c -Lempty $static -Wl,--warn-unresolved-symbols -o first \
    2>static.log; then
    test -z "$(grep -F 'undefined reference' static.log | grep -v -F METIS_)"
    ./first >static.csv
    check_seismogram static.csv
else
    grep -F 'cannot find -l' static.log
fi

mv "$prefix" "$work/stage$prefix"
run_make uninstall
test -z "$(find "$work/stage" ! -type d)"
