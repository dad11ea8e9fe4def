# The MPI add-on and its programs. They are left out if MPI_LIBS is empty.

mpi_flags = $(shell $(PKG_CONFIG) $(1) mpi-c 2>/dev/null || $(PKG_CONFIG) $(1) ompi-c 2>/dev/null)
ifeq ($(origin MPI_LIBS),undefined)
MPI_LIBS := $(strip $(call mpi_flags,--libs))
endif
ifeq ($(origin MPI_CFLAGS),undefined)
MPI_CFLAGS := $(strip $(call mpi_flags,--cflags))
endif

MPI_FLAGS := $(DRIVER_FLAGS) -Ibench -Ilib $(patsubst -I%,-isystem %,$(MPI_CFLAGS))
MPI_SONAME := libdgelastic_mpi.so.1
MPI_SHARED := $(BUILD)/lib/libdgelastic_mpi.so
MPI_DRIVER := $(BUILD)/bin/dgelastic-mpi
MPI_BENCH := $(BUILD)/bin/dgelastic-bench-mpi
MPI_CLIENTS := tests/mpi/client tests/mpi/client_of_parts
MPI_FOLDERS := lib/mpi src/mpi bench/mpi
MPI_CODE := $(MPI_FOLDERS:=/%) $(MPI_CLIENTS:=.c)

.PHONY: install-mpi uninstall-mpi

MPI_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(MPI_FOLDERS:=/*.c)))
$(MPI_OBJECTS): $(BUILD)/obj/%.o: %.c
	$(call compile,$(MPI_FLAGS) $(WARNINGS) -fPIC -fvisibility=hidden)

$(MPI_SHARED): $(BUILD)/obj/lib/mpi/team.o $(SHARED) lib/mpi/libdgelastic_mpi.map
	$(call announce,LD)
	$(Q)$(CC) $(CFLAGS) -L$(BUILD)/lib $(LDFLAGS) -shared -Wl,-soname,$(MPI_SONAME) \
	    -Wl,--version-script=lib/mpi/libdgelastic_mpi.map -Wl,-rpath,'$$ORIGIN' $< -ldgelastic \
	    $(MPI_LIBS) $(LDLIBS) -o $(@D)/$(MPI_SONAME)
	$(Q)ln -sf $(MPI_SONAME) $@

$(MPI_DRIVER): $(filter-out %/src/launch.o,$(DRIVER_OBJECTS)) $(BUILD)/obj/src/mpi/launch.o \
               $(MPI_SHARED)
	$(call link_program,-ldgelastic_mpi $(MPI_LIBS) $(DRIVER_LIBS))

$(MPI_BENCH): $(filter-out %/bench/main.o,$(BENCH_OBJECTS)) $(BUILD)/obj/bench/mpi/main.o \
              $(BUILD)/obj/src/mpi/launch.o $(BUILD)/obj/tests/support/kronecker.o $(MPI_SHARED)
	$(call link_program,-ldgelastic_mpi $(MPI_LIBS) $(SUITESPARSE_LIBS))

$(MPI_CLIENTS:%=$(BUILD)/obj/%.o): $(BUILD)/obj/%.o: %.c
	$(call compile,$(MPI_FLAGS) $(WARNINGS))

MPI_CLIENT_LIBS := -ldgelastic_mpi $(MPI_LIBS) -Wl,-rpath,'$$ORIGIN/../../lib'
$(MPI_CLIENTS:%=$(BUILD)/%): $(BUILD)/%: $(BUILD)/obj/%.o $(MPI_SHARED)
	$(call link_program,$(MPI_CLIENT_LIBS))

$(addprefix $(BUILD)/lint/,$(MPI_FOLDERS:=/%) tests/mpi/client%): LINT_FLAGS = $(MPI_FLAGS) $(WARNINGS)

install-mpi: $(MPI_SHARED) $(MPI_DRIVER)
	install -d '$(DESTDIR)$(BINDIR)' '$(DESTDIR)$(LIBDIR)/pkgconfig' '$(DESTDIR)$(INCLUDEDIR)'
	install -m 755 $(MPI_DRIVER) '$(DESTDIR)$(BINDIR)'
	install -m 644 $(BUILD)/lib/$(MPI_SONAME) '$(DESTDIR)$(LIBDIR)'
	ln -sf $(MPI_SONAME) '$(DESTDIR)$(LIBDIR)/libdgelastic_mpi.so'
	install -m 644 include/dgelastic_mpi.h '$(DESTDIR)$(INCLUDEDIR)'
	sed $(PC_PLACES) -e 's|@MPI_CFLAGS@|$(MPI_CFLAGS)|' -e 's|@MPI_LIBS@|$(MPI_LIBS)|' \
	    pkgconfig/dgelastic_mpi.pc.in > '$(DESTDIR)$(LIBDIR)/pkgconfig/dgelastic_mpi.pc'
	chmod 644 '$(DESTDIR)$(LIBDIR)/pkgconfig/dgelastic_mpi.pc'

uninstall-mpi:
	rm -f '$(DESTDIR)$(BINDIR)/dgelastic-mpi' '$(DESTDIR)$(INCLUDEDIR)/dgelastic_mpi.h' \
	    $(foreach file,$(MPI_SONAME) libdgelastic_mpi.so pkgconfig/dgelastic_mpi.pc,\
	        '$(DESTDIR)$(LIBDIR)/$(file)')

uninstall: uninstall-mpi

ifneq ($(MPI_LIBS),)
all: $(MPI_SHARED) $(MPI_DRIVER)
install: install-mpi
$(patsubst %.c,run/%,$(wildcard tests/mpi/test_*.c)): $(MPI_DRIVER) $(MPI_CLIENTS:%=$(BUILD)/%)
endif

# The tests in tests/mpi are skipped without this.
export DGE_TEST_MPIRUN ?= $(if $(MPI_LIBS),mpirun)

-include $(MPI_OBJECTS:.o=.d) $(MPI_CLIENTS:%=$(BUILD)/obj/%.d)
