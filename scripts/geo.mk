# The add-on for NetCDF and PROJ. It is left out if GEO_LIBS is empty.

geo_flags = $(shell $(PKG_CONFIG) $(1) netcdf proj 2>/dev/null)
ifeq ($(origin GEO_LIBS),undefined)
GEO_LIBS := $(strip $(call geo_flags,--libs))
endif
ifeq ($(origin GEO_CFLAGS),undefined)
GEO_CFLAGS := $(strip $(call geo_flags,--cflags))
endif

GEO_INCLUDES := $(patsubst -I%,-isystem %,$(GEO_CFLAGS))
GEO_FLAGS := $(BASE_FLAGS) -Ilib $(GEO_INCLUDES)
GEO_SONAME := libdgelastic_geo.so.1
GEO_SHARED := $(BUILD)/lib/libdgelastic_geo.so
GEO_CODE := lib/geo/% tests/geo/%

.PHONY: install-geo uninstall-geo

GEO_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard lib/geo/*.c))
$(GEO_OBJECTS): $(BUILD)/obj/%.o: %.c
	$(call compile,$(GEO_FLAGS) $(WARNINGS) -fPIC -fvisibility=hidden)

$(GEO_SHARED): $(GEO_OBJECTS) $(SHARED) lib/geo/libdgelastic_geo.map
	$(call announce,LD)
	$(Q)$(CC) $(CFLAGS) -L$(BUILD)/lib $(LDFLAGS) -shared -Wl,-soname,$(GEO_SONAME) \
	    -Wl,--version-script=lib/geo/libdgelastic_geo.map -Wl,-rpath,'$$ORIGIN' $(GEO_OBJECTS) \
	    -ldgelastic $(GEO_LIBS) -pthread -lm $(LDLIBS) -o $(@D)/$(GEO_SONAME)
	$(Q)ln -sf $(GEO_SONAME) $@

$(BUILD)/lint/lib/geo/%: LINT_FLAGS = $(GEO_FLAGS) $(WARNINGS)

# The tests link the static library, and so the add-on's objects. They write their own NetCDF.
GEO_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/geo/test_*.c))
$(GEO_TESTS): $(GEO_OBJECTS)
$(GEO_TESTS): private LDLIBS += $(STATIC) $(LIB_LIBS) $(GEO_LIBS)
$(BUILD)/obj/tests/geo/%: TEST_FLAGS += $(GEO_INCLUDES)
$(BUILD)/lint/tests/geo/%: TEST_FLAGS += $(GEO_INCLUDES)

install-geo: $(GEO_SHARED)
	install -d '$(DESTDIR)$(LIBDIR)/pkgconfig' '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 $(BUILD)/lib/$(GEO_SONAME) '$(DESTDIR)$(LIBDIR)'
	ln -sf $(GEO_SONAME) '$(DESTDIR)$(LIBDIR)/libdgelastic_geo.so'
	install -m 644 include/dgelastic_geo.h '$(DESTDIR)$(INCLUDEDIR)'
	sed $(PC_PLACES) pkgconfig/dgelastic_geo.pc.in \
	    > '$(DESTDIR)$(LIBDIR)/pkgconfig/dgelastic_geo.pc'
	chmod 644 '$(DESTDIR)$(LIBDIR)/pkgconfig/dgelastic_geo.pc'

uninstall-geo:
	rm -f '$(DESTDIR)$(INCLUDEDIR)/dgelastic_geo.h' \
	    $(foreach file,$(GEO_SONAME) libdgelastic_geo.so pkgconfig/dgelastic_geo.pc,\
	        '$(DESTDIR)$(LIBDIR)/$(file)')

uninstall: uninstall-geo

ifneq ($(GEO_LIBS),)
all: $(GEO_SHARED)
install: install-geo
# The drivers load it when a case needs it.
$(DRIVER) $(MPI_DRIVER): | $(GEO_SHARED)
endif

export DGE_TEST_GEO := $(if $(GEO_LIBS),yes)

-include $(GEO_OBJECTS:.o=.d)
