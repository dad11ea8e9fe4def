# Installing the library, its headers, its pkg-config file, the driver and its man page; and the
# source archive.

HEADERS := $(wildcard include/dgelastic.* include/dgelastic/*.h)

PC_PLACES = -e 's|@PREFIX@|$(PREFIX)|' -e 's|@VERSION@|$(VERSION)|' \
    -e 's|@LIBDIR@|$(patsubst $(PREFIX)/%,$${prefix}/%,$(LIBDIR))|' \
    -e 's|@INCLUDEDIR@|$(patsubst $(PREFIX)/%,$${prefix}/%,$(INCLUDEDIR))|'

PRIVATE_LIBS = $(SUITESPARSE_STATIC_LIBS) $(METIS_LIBS) $(VTU_LIBS) $(BLAS_STATIC_LIBS) \
    $(SYSTEM_LIBS)

.PHONY: install uninstall dist distcheck

install: all
	install -d '$(DESTDIR)$(BINDIR)' '$(DESTDIR)$(LIBDIR)/pkgconfig' \
	    '$(DESTDIR)$(INCLUDEDIR)/dgelastic' '$(DESTDIR)$(MANDIR)/man1'
	install -m 755 $(DRIVER) '$(DESTDIR)$(BINDIR)'
	install -m 644 docs/dgelastic.1 '$(DESTDIR)$(MANDIR)/man1'
	install -m 644 $(BUILD)/lib/$(SONAME) $(STATIC) '$(DESTDIR)$(LIBDIR)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libdgelastic.so'
	install -m 644 include/dgelastic.* '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 $(filter include/dgelastic/%,$(HEADERS)) '$(DESTDIR)$(INCLUDEDIR)/dgelastic'
	sed $(PC_PLACES) \
	    -e 's|@PRIVATE_LIBS@|$(strip $(PRIVATE_LIBS))|' \
	    pkgconfig/dgelastic.pc.in > '$(DESTDIR)$(LIBDIR)/pkgconfig/dgelastic.pc'
	chmod 644 '$(DESTDIR)$(LIBDIR)/pkgconfig/dgelastic.pc'
	@echo "Programs find the library after ldconfig, or with LD_LIBRARY_PATH=$(LIBDIR)."

uninstall:
	rm -f '$(DESTDIR)$(BINDIR)/dgelastic' '$(DESTDIR)$(MANDIR)/man1/dgelastic.1' \
	    $(HEADERS:include/%='$(DESTDIR)$(INCLUDEDIR)/%') \
	    $(foreach file,$(SONAME) libdgelastic.so libdgelastic.a pkgconfig/dgelastic.pc,\
	        '$(DESTDIR)$(LIBDIR)/$(file)')
	[ ! -d '$(DESTDIR)$(INCLUDEDIR)/dgelastic' ] || rmdir '$(DESTDIR)$(INCLUDEDIR)/dgelastic'

# From the last commit, so that no stray file gets in and the same commit gives the same archive.
dist:
	@[ -e .git ] || { echo "make dist needs a git checkout." >&2; exit 1; }
	@git diff --quiet HEAD || { echo "make dist would miss uncommitted changes." >&2; exit 1; }
	@mkdir -p $(BUILD)
	git archive --prefix=dgelastic-$(VERSION)/ -o $(BUILD)/dgelastic-$(VERSION).tar.gz HEAD

distcheck: dist
	PYTHON='$(PYTHON)' scripts/check-dist $(BUILD)/dgelastic-$(VERSION).tar.gz
