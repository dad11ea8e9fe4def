# A test is a cmocka program tests/FOLDER/test_NAME.c, or a script tests/FOLDER/test_NAME.sh.

# The files of a list that ONLY names, or that lie in a folder that it names.
chosen = $(if $(ONLY),$(filter $(ONLY) $(addsuffix /%,$(ONLY:/=)),$(1)),$(1))

TEST_FLAGS := $(LIB_FLAGS) -Itests -DBUILD_DIR='"$(abspath $(BUILD))"' \
              -DSOURCE_DIR='"$(CURDIR)"' -DPYTHON='"$(PYTHON)"'
TEST_WARNINGS := -Wall
TEST_LIBS ?= -lcmocka -lcjson

TEST_SOURCES := $(filter-out $(if $(GEO_LIBS),,$(GEO_CODE)),$(wildcard tests/*/test_*.c))
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/support/*.c))
PROGRAM_RUNS := $(patsubst %.c,run/%,$(call chosen,$(TEST_SOURCES)))
SCRIPT_RUNS := $(patsubst %.sh,run/%,$(call chosen,$(wildcard tests/*/test_*.sh)))

$(BUILD)/obj/tests/%.o: tests/%.c
	$(call compile,$(TEST_FLAGS) $(TEST_WARNINGS))

$(BUILD)/obj/tests/support.a: $(SUPPORT_OBJECTS)
	$(archive)

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/obj/tests/support.a $(STATIC)
	$(call announce,LD)
	$(Q)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIB_LIBS) $(TEST_LIBS) $(LDLIBS) -o $@

.PHONY: test sanitize run-tests $(PROGRAM_RUNS) $(SCRIPT_RUNS)
.SECONDARY: $(TEST_SOURCES:%.c=$(BUILD)/obj/%.o)

# One failure does not keep the other tests from running.
test:
	$(if $(PROGRAM_RUNS)$(SCRIPT_RUNS),,$(error no test matches ONLY=$(ONLY)))
	@$(MAKE) --keep-going run-tests

# The scripts are left out: they load the library into programs that have no sanitizer.
SANITIZE_FLAGS := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all \
                  -fno-omit-frame-pointer -DDGI_SANITIZE

# A finding must not pass for the status with which the driver refuses bad input.
sanitize: export ASAN_OPTIONS ?= exitcode=99:allocator_may_return_null=1
sanitize: export UBSAN_OPTIONS ?= exitcode=99:print_stacktrace=1
sanitize:
	@$(MAKE) test BUILD=$(BUILD)/sanitize CFLAGS='$(SANITIZE_FLAGS)' SCRIPT_RUNS=

run-tests: $(PROGRAM_RUNS) $(SCRIPT_RUNS)

$(PROGRAM_RUNS): run/%: $(BUILD)/%
	@scripts/run-test $* $<

# The tests that mirror no folder of lib/ may run the driver.
LAYERS := $(filter-out lib/mpi lib/geo,$(wildcard lib/*))
$(filter-out $(addsuffix /%,$(subst lib/,run/tests/,$(LAYERS))),$(PROGRAM_RUNS)): $(DRIVER)

$(SCRIPT_RUNS): run/%: all
	@BUILD='$(BUILD)' CC='$(CC)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)' PYTHON='$(PYTHON)' \
	    scripts/run-test $* $*.sh

-include $(SUPPORT_OBJECTS:.o=.d) $(TEST_SOURCES:%.c=$(BUILD)/obj/%.d)
