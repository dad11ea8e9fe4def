# A libFuzzer target is tests/fuzz/fuzz_NAME.c. What it learns, its log and any input that fails
# stay in $(BUILD)/fuzz/NAME.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 60
FUZZ_LIMIT ?= -max_total_time=$(FUZZ_SECONDS)
FUZZ_TARGETS ?= $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_OPTIONS ?= -max_len=16384 -timeout=10 -rss_limit_mb=2048 -malloc_limit_mb=512

FUZZ_RUNS := $(addprefix fuzz/,$(FUZZ_TARGETS))
FUZZ_OBJECTS := $(FUZZ_TARGETS:%=$(BUILD)/obj/tests/fuzz/fuzz_%.o)
fuzz_seeds = tests/fuzz/seeds/$(1) $(if $(filter checkpoint,$(1)),tests/io/checkpoints)

.PHONY: fuzz run-fuzzers $(FUZZ_RUNS)
.SECONDARY: $(FUZZ_OBJECTS)

# No reader is in the kernels, which would take most of the time of this build.
fuzz: export UBSAN_OPTIONS ?= print_stacktrace=1
fuzz:
	@$(MAKE) --keep-going run-fuzzers BUILD=$(BUILD)/fuzz CC=$(FUZZ_CC) \
	    CFLAGS='$(SANITIZE_FLAGS) -fsanitize=fuzzer-no-link -Wno-pass-failed' \
	    KERNEL_CFLAGS='-O0 -fno-sanitize=all'

# The table reader is the driver's.
$(BUILD)/obj/tests/fuzz/fuzz_table.o: TEST_FLAGS = $(DRIVER_FLAGS)
$(BUILD)/lint/tests/fuzz/fuzz_table.c.ok: TEST_FLAGS = $(DRIVER_FLAGS)
$(BUILD)/bin/fuzz_table: $(filter $(addprefix $(BUILD)/obj/src/,base/% launch.o input/table.o \
                                              input/text.o),$(DRIVER_OBJECTS))
$(BUILD)/bin/fuzz_checkpoint: $(BUILD)/obj/tests/support.a

$(BUILD)/bin/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(STATIC)
	$(call announce,LD)
	$(Q)$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) $(filter-out $(STATIC),$^) $(STATIC) \
	    $(LIB_LIBS) $(TEST_LIBS) $(LDLIBS) -o $@

run-fuzzers: $(FUZZ_RUNS)

$(FUZZ_RUNS): fuzz/%: $(BUILD)/bin/fuzz_%
	@mkdir -p $(BUILD)/$*/corpus
	$(Q)OMP_NUM_THREADS=1 $< $(FUZZ_OPTIONS) -close_fd_mask=2 \
	    $(FUZZ_LIMIT) -artifact_prefix=$(BUILD)/$*/ \
	    $(BUILD)/$*/corpus $(call fuzz_seeds,$*) >$(BUILD)/$*/log 2>&1 || \
	    { tail -n 60 $(BUILD)/$*/log; exit 1; }
	@echo "$*: $$(tail -n 1 $(BUILD)/$*/log)"

-include $(FUZZ_OBJECTS:.o=.d)
