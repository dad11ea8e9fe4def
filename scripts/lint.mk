# Each file has a stamp under $(BUILD)/lint, so only what changed is checked again.

CLANG_FORMAT ?= clang-format
CLANG_TIDY ?= clang-tidy
BLACK ?= black --quiet --line-length 100
FLAKE8 ?= flake8 --max-line-length 100 --extend-ignore E203
MYPY ?= mypy --strict --no-error-summary --cache-dir $(BUILD)/lint/mypy
LINT_COMPILERS ?= gcc clang

# The analyser's default of 225,000 nodes a function would take most of the time of a CI run.
ANALYSER_BUDGET := -Xclang -analyzer-config -Xclang max-nodes=20000

CODE := $(call chosen,$(shell find $(wildcard include lib src bench docs tests) \
    -name '*.[ch]' -o -name '*.cpp'))
CODE := $(filter-out $(if $(MPI_LIBS),,$(MPI_CODE)) $(if $(GEO_LIBS),,$(GEO_CODE)),$(CODE))
SCRIPTS := $(call chosen,.ci/run $(filter-out %.mk %.py,$(wildcard scripts/* tests/*/*.sh)))
PACKAGE_CODE := $(filter %.py,$(PACKAGE_SOURCES)) $(PACKAGE_EXAMPLES)
PYTHON_CODE := $(wildcard scripts/*.py bench/*.py bench/*/*.py docs/examples/*/*.py python/*.py tests/*/*.py) \
               $(PACKAGE_CODE)
STAMPS := $(patsubst %,$(BUILD)/lint/%.ok,$(CODE) $(SCRIPTS) $(call chosen,$(DERIVED))) \
          $(if $(call chosen,$(PYTHON_CODE)),$(BUILD)/lint/python.ok) \
          $(if $(call chosen,$(PACKAGE_CODE)),$(BUILD)/lint/package.ok)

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
	$(Q)for compiler in $(if $(filter $<,$(SINGLE_SOURCES)),$(LINT_COMPILERS)); do \
	    $$compiler $(LIB_FLAGS) $(WARNINGS) $(call simd_flags,single_$(lastword $(ISAS))) \
	        -Wdouble-promotion -Werror -fsyntax-only $< || exit; \
	done
	$(Q)report=$$($(CLANG_TIDY) --quiet $< -- $(LINT_FLAGS) $(ANALYSER_BUDGET) 2>&1) || \
	    { printf '%s\n' "$$report"; exit 1; }
	@touch $@

# The install test compiles C++ and Fortran with warnings as errors.
$(BUILD)/lint/%.cpp.ok: %.cpp .clang-format scripts/check-includes
	$(check_text)
	@touch $@

$(BUILD)/lint/python.ok: $(PYTHON_CODE)
	$(call announce,LINT,Python)
	$(Q)$(BLACK) --check --diff $^
	$(Q)$(FLAKE8) $^
	$(Q)$(MYPY) $(filter-out tests/% $(PACKAGE_CODE),$^)
	@touch $@

$(SCRIPTS:%=$(BUILD)/lint/%.ok): $(BUILD)/lint/%.ok: %
	$(call announce,LINT,$<)
	$(Q)shellcheck $<
	@touch $@

.PHONY: lint lint-files format

lint:
	$(if $(STAMPS),,$(error no file matches ONLY=$(ONLY)))
	@$(MAKE) --keep-going lint-files

lint-files: $(STAMPS) $(if $(ONLY),,$(BUILD)/lint/exports.ok $(BUILD)/lint/abi.ok)
	@:

format:
	$(if $(CODE)$(call chosen,$(PYTHON_CODE)),,$(error no file matches ONLY=$(ONLY)))
	$(if $(CODE),$(Q)$(CLANG_FORMAT) -i $(CODE))
	$(if $(call chosen,$(PYTHON_CODE)),$(Q)$(BLACK) $(call chosen,$(PYTHON_CODE)))

-include $(wildcard $(STAMPS:.ok=.d))
