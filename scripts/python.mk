# The Python package. It is left out if PYTHON is empty, missing or older than 3.10.

HAS_PYTHON := $(if $(PYTHON),$(shell $(PYTHON) -S -c \
    'import sys; print("yes" * (sys.version_info >= (3, 10)))' 2>/dev/null))

PACKAGE := $(BUILD)/python/dgelastic
PACKAGE_SOURCES := $(wildcard python/dgelastic/*.py) python/dgelastic/py.typed
PACKAGE_GENERATOR := $(wildcard scripts/python_*.py) scripts/fortran_module.py scripts/headers.py
PACKAGE_EXAMPLES := $(wildcard docs/examples/*.py)

# A folder under PREFIX that this Python searches, or else the usual one there.
PYTHONDIR ?= $(shell $(PYTHON) -c 'import site, sys; lib = sys.argv[1].rstrip("/") + "/lib"; \
    usual = lib + "/python%d.%d/site-packages" % sys.version_info[:2]; \
    print(next((p for p in site.getsitepackages() if p.startswith(lib)), usual))' '$(PREFIX)')

.PHONY: python install-python uninstall-python

python: $(PACKAGE)/_generated.py $(SHARED) $(if $(MPI_LIBS),$(MPI_SHARED)) \
        $(if $(GEO_LIBS),$(GEO_SHARED))

$(PACKAGE)/_generated.py: $(PACKAGE_SOURCES) $(PACKAGE_GENERATOR) \
                          $(wildcard include/*.h include/*/*.h)
	$(Q)rm -rf $(@D)
	$(call announce,GEN)
	$(Q)cp $(PACKAGE_SOURCES) $(@D) && ln -s ../../lib/$(SONAME) $(@D)
	$(Q)$(PYTHON) -B scripts/python_module.py >$@

$(BUILD)/lint/package.ok: $(PACKAGE)/_generated.py $(PACKAGE_EXAMPLES)
	$(call announce,LINT,package)
	$(Q)$(PYTHON) -B scripts/python_module.py --check
	$(Q)$(MYPY) $(PACKAGE) $(PACKAGE_EXAMPLES)
	@touch $@

install-python: python
	install -d '$(DESTDIR)$(PYTHONDIR)/dgelastic' '$(DESTDIR)$(LIBDIR)'
	install -m 644 $(PACKAGE)/*.py $(PACKAGE)/py.typed '$(DESTDIR)$(PYTHONDIR)/dgelastic'
	ln -sfr '$(DESTDIR)$(LIBDIR)/$(SONAME)' '$(DESTDIR)$(PYTHONDIR)/dgelastic/$(SONAME)'

uninstall-python:
	rm -rf '$(DESTDIR)$(PYTHONDIR)/dgelastic'

ifneq ($(HAS_PYTHON),)
all: python
install: install-python
uninstall: uninstall-python
endif
