# Everything built goes under $(BUILD).
BUILD ?= build
CFLAGS ?= -O2 -g
BLAS_LIBS ?= -lopenblas
SUITESPARSE_CFLAGS ?= -isystem /usr/include/suitesparse
SUITESPARSE_LIBS ?= -lcholmod

SONAME := libdgelastic.so.1
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
BASE_FLAGS = -std=c11 -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -Iinclude $(CPPFLAGS)
LIB_FLAGS = $(BASE_FLAGS) -Ilib $(SUITESPARSE_CFLAGS) -fopenmp -fno-math-errno
TEST_FLAGS = $(LIB_FLAGS) -Itests -DBUILD_DIR='"$(abspath $(BUILD))"' -DSOURCE_DIR='"$(CURDIR)"'
LIB_LIBS = $(SUITESPARSE_LIBS) $(BLAS_LIBS) -fopenmp -lm
DRIVER_LIBS = -lyaml -lmuparser -lcjson -lm

# Each source in lib/kernels/simd is compiled once for each instruction set.
ISAS = baseline $(if $(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null || uname -m)),avx2 avx512)
ISAS := $(ISAS)
ISA_FLAGS_avx2 := -mavx2 -mfma
ISA_FLAGS_avx512 := -mavx2 -mfma -mavx512f -mavx512vl -mavx512dq

LIB_SOURCES := $(wildcard lib/*/*.c)
SIMD_SOURCES := $(wildcard lib/kernels/simd/*.c)
DRIVER_SOURCES := $(wildcard src/*.c src/*/*.c)
SUPPORT_SOURCES := $(wildcard tests/support/*.c)
TEST_SOURCES := $(wildcard tests/*/test_*.c)

LIB_OBJECTS := $(foreach isa,$(ISAS),$(SIMD_SOURCES:%.c=$(BUILD)/obj/%.$(isa).o)) \
               $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
DRIVER_OBJECTS := $(DRIVER_SOURCES:%.c=$(BUILD)/obj/%.o)
SUPPORT_OBJECTS := $(SUPPORT_SOURCES:%.c=$(BUILD)/obj/%.o)
TESTS := $(TEST_SOURCES:%.c=$(BUILD)/%)

SHARED := $(BUILD)/lib/libdgelastic.so
STATIC := $(BUILD)/lib/libdgelastic.a
DRIVER := $(BUILD)/bin/dgelastic

.PHONY: all test clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(SHARED) $(STATIC) $(DRIVER)

define compile
@mkdir -p $(@D)
$(CC) $(CFLAGS) $(1) -MMD -MP -c $< -o $@
endef

$(BUILD)/obj/lib/%.o: lib/%.c
	$(call compile,$(LIB_FLAGS) $(WARNINGS) -fPIC -fvisibility=hidden)

define simd_rule
$(BUILD)/obj/lib/%.$(1).o: lib/%.c
	$$(call compile,$$(LIB_FLAGS) $$(WARNINGS) -fPIC -fvisibility=hidden -ffp-contract=fast \
	    -DDGI_SIMD_NAME=$(1) $$(ISA_FLAGS_$(1)))
endef
$(foreach isa,$(ISAS),$(eval $(call simd_rule,$(isa))))

$(BUILD)/obj/src/%.o: src/%.c
	$(call compile,$(BASE_FLAGS) -Isrc $(WARNINGS))

$(BUILD)/obj/tests/%.o: tests/%.c
	$(call compile,$(TEST_FLAGS) -Wall)

$(STATIC): $(LIB_OBJECTS)
	@mkdir -p $(@D) && rm -f $@
	$(AR) rcs $@ $^

$(SHARED): $(LIB_OBJECTS) lib/libdgelastic.map
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) \
	    -Wl,--version-script=lib/libdgelastic.map $(LIB_OBJECTS) $(LIB_LIBS) -o $(@D)/$(SONAME)
	ln -sf $(SONAME) $@

$(DRIVER): $(DRIVER_OBJECTS) $(SHARED)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $(DRIVER_OBJECTS) -L$(BUILD)/lib -ldgelastic \
	    -Wl,-rpath,'$$ORIGIN/../lib' $(DRIVER_LIBS) -o $@

$(BUILD)/obj/tests/support.a: $(SUPPORT_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/obj/tests/support.a $(STATIC)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIB_LIBS) -lcmocka -lcjson -o $@

test: all $(TESTS)
	@failed=0; for test in $(TESTS); do $$test || failed=1; done; exit $$failed

clean:
	rm -rf $(BUILD)

-include $(patsubst %.o,%.d,$(LIB_OBJECTS) $(DRIVER_OBJECTS) $(SUPPORT_OBJECTS)) \
         $(TEST_SOURCES:%.c=$(BUILD)/obj/%.d)
