# Each file has a stamp under $(BUILD)/lint, so only what changed is checked again.

CLANG_FORMAT ?= clang-format
CLANG_TIDY ?= clang-tidy
LINT_COMPILERS ?= gcc clang

# The analyser's default of 225,000 nodes a function would take most of the time of a CI run.
ANALYSER_BUDGET := -Xclang -analyzer-config -Xclang max-nodes=20000

CODE := $(call chosen,$(shell find $(wildcard include lib src mpi bench docs tests) \
    -name '*.[ch]' -o -name '*.cpp'))
CODE := $(filter-out $(if $(MPI_LIBS),,$(MPI_CODE)),$(CODE))
SCRIPTS := $(call chosen,.ci/run $(filter-out %.mk %.py,$(wildcard scripts/* tests/*/*.sh)))
FORTRAN := $(call chosen,include/dgelastic.f90)
STAMPS := $(patsubst %,$(BUILD)/lint/%.ok,$(CODE) $(SCRIPTS) $(FORTRAN))

$(BUILD)/lint/%: LINT_FLAGS = $(BASE_FLAGS) $(WARNINGS)
$(BUILD)/lint/src/%: LINT_FLAGS = $(DRIVER_FLAGS) $(WARNINGS)
$(BUILD)/lint/bench/%: LINT_FLAGS = $(BENCH_FLAGS) $(WARNINGS)
$(BUILD)/lint/lib/%: LINT_FLAGS = $(LIB_FLAGS) $(WARNINGS)
$(BUILD)/lint/lib/kernels/simd/%: LINT_FLAGS = $(LIB_FLAGS) $(WARNINGS) \
                                               $(call simd_flags,$(lastword $(ISAS)))
$(BUILD)/lint/tests/%: LINT_FLAGS = $(TEST_FLAGS) $(TEST_WARNINGS)

define check_text
$(call announce,LINT,$<)
$(Q)$(CLANG_FORMAT) --dry-run --Werror $<
$(Q)scripts/check-includes $<
endef

# A header's code is checked with the sources that include it.
$(BUILD)/lint/%.h.ok: %.h .clang-format scripts/check-includes
	$(check_text)
	@touch $@

$(BUILD)/lint/%.c.ok: %.c .clang-format .clang-tidy scripts/check-includes
	$(check_text)
	$(Q)for compiler in $(LINT_COMPILERS); do \
	    $$compiler $(LINT_FLAGS) -Werror -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $< || exit; \
	done
	$(Q)report=$$($(CLANG_TIDY) --quiet $< -- $(LINT_FLAGS) $(ANALYSER_BUDGET) 2>&1) || \
	    { printf '%s\n' "$$report"; exit 1; }
	@touch $@

# The install test compiles C++ and Fortran with warnings as errors.
$(BUILD)/lint/%.cpp.ok: %.cpp .clang-format scripts/check-includes
	$(check_text)
	@touch $@

$(BUILD)/dgelastic.f90: scripts/fortran_module.py $(wildcard include/*.h include/*/*.h)
	$(call announce,GEN)
	$(Q)$(PYTHON) $< >$@

$(BUILD)/lint/%.f90.ok: %.f90 $(BUILD)/dgelastic.f90
	$(call announce,LINT,$<)
	$(Q)diff -u $^ || { echo "$< does not match the headers: run make fortran"; exit 1; }
	@touch $@

$(SCRIPTS:%=$(BUILD)/lint/%.ok): $(BUILD)/lint/%.ok: %
	$(call announce,LINT,$<)
	$(Q)shellcheck $<
	@touch $@

$(BUILD)/lint/exports.ok: $(SHARED) $(STATIC) scripts/check-exports
	$(call announce,LINT,exports)
	$(Q)scripts/check-exports $(SHARED) $(STATIC)
	@touch $@

.PHONY: lint lint-files format fortran

lint:
	$(if $(STAMPS),,$(error no file matches ONLY=$(ONLY)))
	@$(MAKE) --keep-going lint-files

lint-files: $(STAMPS) $(if $(ONLY),,$(BUILD)/lint/exports.ok)
	@:

format:
	$(if $(CODE),,$(error no file matches ONLY=$(ONLY)))
	$(Q)$(CLANG_FORMAT) -i $(CODE)

fortran: $(BUILD)/dgelastic.f90
	cp $< include/dgelastic.f90

-include $(wildcard $(STAMPS:.ok=.d))
