#define _GNU_SOURCE
#include "base/imports.h"

#include <dlfcn.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static uintptr_t page_of(uintptr_t address) {
    return address - address % (uintptr_t)sysconf(_SC_PAGESIZE);
}

#if defined(__GLIBC__) && defined(__LP64__) && (defined(__x86_64__) || defined(__aarch64__))
#include <link.h>

typedef struct search {
    uintptr_t member;
    const char *name;
    int capacity, count;
    dgi_import *imports;
} search;

static bool has_segment_at(const struct dl_phdr_info *library, uint32_t type, uintptr_t address) {
    for (int i = 0; i < library->dlpi_phnum; i++) {
        const Elf64_Phdr *const segment = &library->dlpi_phdr[i];
        if (segment->p_type == type &&
            address - library->dlpi_addr - segment->p_vaddr < segment->p_memsz)
            return true;
    }
    return false;
}

/* The loader protects a page only if the relocated constants reach its end. */
static bool is_read_only(const struct dl_phdr_info *library, uintptr_t address) {
    return has_segment_at(library, PT_GNU_RELRO,
                          page_of(address) + (uintptr_t)sysconf(_SC_PAGESIZE) - 1);
}

/* An entry of the dynamic section, or 0. */
static uintptr_t value_of(const struct dl_phdr_info *library, int64_t tag) {
    for (int i = 0; i < library->dlpi_phnum; i++) {
        if (library->dlpi_phdr[i].p_type != PT_DYNAMIC)
            continue;
        const Elf64_Dyn *entry = (void *)(library->dlpi_addr + library->dlpi_phdr[i].p_vaddr);
        for (; entry->d_tag != DT_NULL; entry++)
            if (entry->d_tag == tag)
                return entry->d_un.d_val;
    }
    return 0;
}

/* The loader leaves an offset in place of the address if it cannot write to the section. */
static const void *table_of(const struct dl_phdr_info *library, int64_t tag) {
    const uintptr_t value = value_of(library, tag);
    return (const void *)(value > 0 && value < library->dlpi_addr ? library->dlpi_addr + value
                                                                  : value);
}

static void search_table(search *self, const struct dl_phdr_info *library, int64_t table_tag,
                         int64_t size_tag) {
    const Elf64_Rela *const relocations = table_of(library, table_tag);
    const Elf64_Sym *const symbols = table_of(library, DT_SYMTAB);
    const char *const names = table_of(library, DT_STRTAB);
    if (relocations == NULL || symbols == NULL || names == NULL)
        return;
    const size_t count = value_of(library, size_tag) / sizeof *relocations;
    for (size_t i = 0; i < count && self->count < self->capacity; i++) {
        if (strcmp(names + symbols[ELF64_R_SYM(relocations[i].r_info)].st_name, self->name) != 0)
            continue;
        const uintptr_t slot = library->dlpi_addr + relocations[i].r_offset;
        self->imports[self->count++] =
            (dgi_import){(dgi_any_function *)slot, is_read_only(library, slot)};
    }
}

static int search_library(struct dl_phdr_info *library, size_t size, void *user) {
    (void)size;
    search *const self = user;
    if (!has_segment_at(library, PT_LOAD, self->member))
        return 0;
    search_table(self, library, DT_JMPREL, DT_PLTRELSZ);
    search_table(self, library, DT_RELA, DT_RELASZ);
    return 1;
}

int dgi_find_imports(dgi_any_function member, const char *name, int capacity, dgi_import *imports) {
    search self = {(uintptr_t)member, name, capacity, 0, imports};
    (void)dl_iterate_phdr(search_library, &self);
    return self.count;
}
#else
int dgi_find_imports(dgi_any_function member, const char *name, int capacity, dgi_import *imports) {
    (void)member, (void)name, (void)capacity, (void)imports;
    return 0;
}
#endif

bool dgi_swap_import(const dgi_import *import, dgi_any_function *function) {
    void *const page = import->read_only ? (void *)page_of((uintptr_t)import->slot) : NULL;
    if (page != NULL && mprotect(page, 1, PROT_READ | PROT_WRITE) != 0)
        return false;
    *function = __atomic_exchange_n(import->slot, *function, __ATOMIC_SEQ_CST);
    if (page != NULL)
        (void)mprotect(page, 1, PROT_READ);
    return true;
}

dgi_any_function dgi_find_function(const char *name) {
    return (dgi_any_function)dlsym(RTLD_DEFAULT, name);
}
