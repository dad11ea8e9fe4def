# make               the library and the driver, under $(BUILD); and the add-ons that can be built
# make python        only the libraries and the Python package, in $(BUILD)/python
# make deps          install the missing packages; no other target installs any
# make demo          run Lamb's problem and draw it
# make test          run the tests; ONLY=tests/mesh narrows them to some files or folders
# make sanitize      run the test programs under the address and UB sanitizers; takes ONLY too
# make fuzz          run libFuzzer on each file reader, for FUZZ_SECONDS=60
# make lint          check format, warnings, layering, the ABI and the derived files; takes ONLY too
# make format        apply clang-format and black; takes ONLY too
# make derived       derive include/dgelastic.f90 and docs/api.md, after a change of the headers
# make abi-baseline  record additions to the API in tests/abi/; it refuses a break
# make bench         run the benchmarks; BENCH='--size 8 flat3d' passes arguments
# make bench-scaling time the driver with 2,000 and 20,000 sources, regions, files...; takes BENCH too
# make verify        run the public benchmarks against an independent solution; takes BENCH too
# make install       install under $(DESTDIR)$(PREFIX); uninstall removes it again
# make dist          pack the last commit as $(BUILD)/dgelastic-VERSION.tar.gz
# make distcheck     build and install that archive with clang and another BLAS, also by pip, and run it
# `scripts/deps lint fuzz` installs what lint, format, fuzz and distcheck need.
# V=1 shows the commands, and -j1 keeps to one core.

BUILD ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man

CFLAGS ?= -O2 -g
OPENMP_FLAGS ?= -fopenmp
BLAS_LIBS ?= -lopenblas
METIS_LIBS ?= -lmetis
VTU_LIBS ?= -lexpat -lz
DRIVER_LIBS ?= -lyaml -lmuparser -lcjson -ldl
PKG_CONFIG ?= pkg-config
PYTHON ?= /usr/bin/python3

# SuiteSparse 7 has pkg-config files, and 5 has none.
suitesparse = $(shell $(PKG_CONFIG) $(1) UMFPACK CHOLMOD 2>/dev/null)
SUITESPARSE_CFLAGS ?= $(or $(call suitesparse,--cflags),-I/usr/include/suitesparse)
SUITESPARSE_LIBS ?= $(or $(call suitesparse,--libs),-lumfpack -lcholmod)
SUITESPARSE_STATIC_LIBS ?= $(or $(call suitesparse,--static --libs),\
    $(SUITESPARSE_LIBS) -lamd -lcamd -lcolamd -lccolamd -lsuitesparseconfig)

# LAPACK's archive needs Fortran's run-time libraries, which are named if the compiler has them.
if_archived = $(if $(filter /%,$(shell $(CC) -print-file-name=lib$(1).a)),-l$(1))
BLAS_STATIC_LIBS ?= $(BLAS_LIBS) $(call if_archived,gfortran) $(call if_archived,quadmath)

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || echo 1)
endif
MAKEFLAGS += --no-builtin-rules --no-print-directory

# deps and clean change what the other goals find, so then each goal gets a make of its own.
ifneq ($(and $(word 2,$(MAKECMDGOALS)),$(filter deps clean,$(MAKECMDGOALS))),)

.PHONY: $(MAKECMDGOALS) each-in-turn
$(MAKECMDGOALS): each-in-turn
	@:
each-in-turn:
	@for goal in $(MAKECMDGOALS); do $(MAKE) $$goal || exit; done

else

include scripts/build.mk scripts/mpi.mk scripts/geo.mk scripts/test.mk scripts/api.mk
include scripts/python.mk scripts/lint.mk scripts/install.mk scripts/fuzz.mk

.PHONY: deps demo bench bench-scaling verify clean

deps:
	@scripts/deps build mpi geo python test

demo: $(DRIVER)
	$(DRIVER) run docs/examples/lamb.yaml --out $(BUILD)/demo
	@echo "Seismograms are in $(BUILD)/demo/receivers."
	@for file in $(BUILD)/demo/*.png; do [ ! -f "$$file" ] || echo "Picture: $$file"; done

$(BUILD)/bench/%.msh: bench/%.geo
	$(call announce,MESH)
	$(Q)gmsh -v 2 -3 $< -o $@

# The baseline of time-DG calls UMFPACK itself, so nothing else would hold it to one thread.
bench: $(BENCH_PROGRAM) $(BUILD)/bench/unstructured.msh $(BUILD)/bench/tetrahedra.msh \
       $(patsubst %.geo,$(BUILD)/%.msh,$(wildcard bench/pipe*.geo bench/slivers*.geo))
	@OPENBLAS_NUM_THREADS=1 $(BENCH_PROGRAM) --mesh $(word 2,$^) --tetrahedra $(word 3,$^) $(BENCH)

bench-scaling: $(DRIVER)
	@$(PYTHON) -B bench/scaling.py $(DRIVER) $(BENCH)

verify: $(DRIVER)
	@$(PYTHON) -B bench/verification/verify.py $(DRIVER) $(BUILD)/verification $(BENCH)

clean:
	rm -rf $(BUILD)

endif
