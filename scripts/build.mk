# The library, the driver and the benchmark program.

VERSION := $(shell sed -n 's/.*define DGE_VERSION "\(.*\)"/\1/p' include/dgelastic/base.h)
SONAME := libdgelastic.so.1

WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
BASE_FLAGS := -std=c11 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -Iinclude $(CPPFLAGS)
# Only the kernels fuse multiply-adds: elsewhere the last bit can break a tie, and so change a mesh.
LIB_FLAGS := $(BASE_FLAGS) -Ilib $(patsubst -I%,-isystem %,$(SUITESPARSE_CFLAGS)) \
             $(OPENMP_FLAGS) -fno-math-errno -ffp-contract=off
DRIVER_FLAGS := $(BASE_FLAGS) -Isrc
BENCH_FLAGS := $(BASE_FLAGS) -Itests
SYSTEM_LIBS := $(OPENMP_FLAGS) -pthread -ldl -lm
LIB_LIBS := $(SUITESPARSE_LIBS) $(METIS_LIBS) $(VTU_LIBS) $(BLAS_LIBS) $(SYSTEM_LIBS)

# Each source in lib/kernels/simd is compiled once for each instruction set, with KERNEL_CFLAGS last.
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
ISAS := baseline $(if $(filter x86_64%,$(MACHINE)),avx2 avx512)
ISA_FLAGS_avx2 := -mavx2 -mfma
ISA_FLAGS_avx512 := -mavx2 -mfma -mavx512f -mavx512vl -mavx512dq
simd_flags = $(if $(findstring /passes.,$@)$(findstring /motion.,$@),,-ffp-contract=fast) -DDGI_SIMD_NAME=$(1) $(ISA_FLAGS_$(1:single_%=%)) \
             $(if $(filter single_%,$(1)),-DDGI_SINGLE)

SIMD_SOURCES := $(wildcard lib/kernels/simd/*.c)
# All but these are compiled in single precision too: see lib/base/precision.h.
DOUBLE_ONLY := block_rows correlation lifted modal_2d modal_3d motion point_moments
SINGLE_SOURCES := $(filter-out $(DOUBLE_ONLY:%=lib/kernels/simd/%.c),$(SIMD_SOURCES))
LIB_SOURCES := $(filter-out lib/mpi/% lib/geo/% $(SIMD_SOURCES),$(wildcard lib/*/*.c lib/*/*/*.c))
DRIVER_SOURCES := $(filter-out src/mpi/%,$(wildcard src/*.c src/*/*.c src/papers/*/*.c))
BENCH_SOURCES := $(wildcard bench/*.c)

# The kernels take longest, so they start first.
LIB_OBJECTS := $(foreach isa,$(ISAS),$(SIMD_SOURCES:%.c=$(BUILD)/obj/%.$(isa).o)) \
               $(foreach isa,$(ISAS),$(SINGLE_SOURCES:%.c=$(BUILD)/obj/%.single_$(isa).o)) \
               $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
DRIVER_OBJECTS := $(DRIVER_SOURCES:%.c=$(BUILD)/obj/%.o)
BENCH_OBJECTS := $(BENCH_SOURCES:%.c=$(BUILD)/obj/%.o)

SHARED := $(BUILD)/lib/libdgelastic.so
STATIC := $(BUILD)/lib/libdgelastic.a
DRIVER := $(BUILD)/bin/dgelastic
BENCH_PROGRAM := $(BUILD)/bin/dgelastic-bench

# A recipe starts with $(call announce,WORD), and puts $(Q) before its commands.
Q := $(if $(V),,@)
SILENT := $(V)$(findstring s,$(firstword -$(MAKEFLAGS)))
announce = @mkdir -p $(@D) $(if $(SILENT),,&& printf '%-5s%s\n' $(1) $(or $(2),$@))

define compile
$(call announce,CC,$(@:$(BUILD)/obj/%=%))
$(Q)$(CC) $(1) $(CFLAGS) $(2) -MMD -MP -c $< -o $@
endef

define archive
$(call announce,AR)
$(Q)rm -f $@ && $(AR) rcs $@ $^
endef

# A program finds the shared library beside it, both here and once installed.
define link_program
$(call announce,LD)
$(Q)$(CC) $(CFLAGS) -L$(BUILD)/lib $(LDFLAGS) $(filter %.o,$^) -ldgelastic \
    -Wl,-rpath,'$$ORIGIN/../lib' $(1) -lm $(LDLIBS) -o $@
endef

.PHONY: all
.DELETE_ON_ERROR:

all: $(SHARED) $(STATIC) $(DRIVER)

$(BUILD)/obj/lib/%.o: lib/%.c
	$(call compile,$(LIB_FLAGS) $(WARNINGS) -fPIC -fvisibility=hidden)

define simd_rule
$(BUILD)/obj/lib/%.$(1).o: lib/%.c
	$$(call compile,$$(LIB_FLAGS) $$(WARNINGS) -fPIC -fvisibility=hidden $$(call simd_flags,$(1)),\
	    $$(KERNEL_CFLAGS))
endef
$(foreach isa,$(ISAS) $(ISAS:%=single_%),$(eval $(call simd_rule,$(isa))))

$(BUILD)/obj/src/%.o: src/%.c
	$(call compile,$(DRIVER_FLAGS) $(WARNINGS))

$(BUILD)/obj/bench/%.o: bench/%.c
	$(call compile,$(BENCH_FLAGS) $(WARNINGS))

$(STATIC): $(LIB_OBJECTS)
	$(archive)

$(SHARED): $(LIB_OBJECTS) lib/libdgelastic.map
	$(call announce,LD)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) \
	    -Wl,--version-script=lib/libdgelastic.map $(LIB_OBJECTS) $(LIB_LIBS) $(LDLIBS) \
	    -o $(@D)/$(SONAME)
	$(Q)ln -sf $(SONAME) $@

$(DRIVER): $(DRIVER_OBJECTS) $(SHARED)
	$(call link_program,$(DRIVER_LIBS))

# The tests' reference for time-DG is also a baseline.
$(BENCH_PROGRAM): $(BENCH_OBJECTS) $(BUILD)/obj/tests/support/kronecker.o $(SHARED)
	$(call link_program,$(SUITESPARSE_LIBS))

-include $(patsubst %.o,%.d,$(LIB_OBJECTS) $(DRIVER_OBJECTS) $(BENCH_OBJECTS))
