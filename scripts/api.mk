# What follows from the public headers: the Fortran module, the reference, the exports and the ABI.

DERIVED := include/dgelastic.f90 docs/api.md
API_NAMES := $(BUILD)/derived/names.txt
ABI_LIBRARIES := $(SHARED) $(if $(MPI_LIBS),$(MPI_SHARED)) $(if $(GEO_LIBS),$(GEO_SHARED))

$(BUILD)/derived/include/dgelastic.f90: scripts/fortran_module.py
$(BUILD)/derived/docs/api.md: scripts/api_reference.py
$(API_NAMES): scripts/api_names.py

$(DERIVED:%=$(BUILD)/derived/%) $(API_NAMES): scripts/headers.py \
                                              $(wildcard include/*.h include/*/*.h)
	$(call announce,GEN)
	$(Q)$(PYTHON) -B $(filter-out scripts/headers.py %.h,$^) >$@

$(DERIVED:%=$(BUILD)/lint/%.ok): $(BUILD)/lint/%.ok: % $(BUILD)/derived/%
	$(call announce,LINT,$<)
	$(Q)diff -u $^ || { echo "$< does not match the headers: run make derived"; exit 1; }
	@touch $@

$(BUILD)/lint/exports.ok: $(SHARED) $(STATIC) scripts/check-exports
	$(call announce,LINT,exports)
	$(Q)scripts/check-exports $(SHARED) $(STATIC)
	@touch $@

$(BUILD)/lint/abi.ok: $(API_NAMES) $(ABI_LIBRARIES) scripts/check-abi $(wildcard tests/abi/*)
	$(call announce,LINT,ABI)
	$(Q)scripts/check-abi $(API_NAMES) $(ABI_LIBRARIES)
	@touch $@

.PHONY: derived abi-baseline

derived: $(DERIVED:%=$(BUILD)/derived/%)
	$(Q)for file in $(DERIVED); do cp $(BUILD)/derived/$$file $$file || exit; done

abi-baseline: $(API_NAMES) $(ABI_LIBRARIES)
	$(Q)scripts/check-abi --record $^
