/* Loading a mesh file, and choosing its reader. */
#include <errno.h>
#include <stdio.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/context.h"
#include "io/gmsh.h"
#include "io/text.h"
#include "io/vtu.h"

static dge_status refuse_file(dge_context *context, const char *path, int error) {
    return FAIL(context, DGE_ERROR_FILE, "cannot read the mesh %s: %s", path,
                strerror_l(error, context->c_locale));
}

static dge_status load(dgi_pool *pool, const char *path, dgi_bytes *content) {
    dge_context *const context = pool->context;
    struct stat facts;
    if (stat(path, &facts) != 0)
        return refuse_file(context, path, errno);
    if (!S_ISREG(facts.st_mode))
        return FAIL(context, DGE_ERROR_FILE, "cannot read the mesh %s: not a regular file", path);
    ALLOCATE(pool, content->at, facts.st_size + 1);
    FILE *const file = fopen(path, "rbe");
    if (file == NULL)
        return refuse_file(context, path, errno);
    content->size = fread(content->at, 1, (size_t)facts.st_size, file);
    const bool failed = ferror(file) != 0;
    (void)fclose(file);
    return failed ? refuse_file(context, path, EIO) : DGE_OK;
}

static dge_status narrow(dgi_pool *pool, const char *encoding, dgi_bytes *content) {
    const dgi_bytes wide = *content;
    TRY(dgi_text_decode(pool, encoding, wide, content));
    dgi_free(pool, wide.at);
    REQUIRE(pool->context, content->at != NULL,
            "the file begins like UTF-16 text, but is damaged, truncated or no text");
    return DGE_OK;
}

/* The suffix only decides which reader explains a file that neither can read. */
static bool is_vtu(const dge_context *context, const char *path, const char *text) {
    const char *const suffix = strrchr(path, '.');
    return *text == '<' ||
           (*text != '$' && suffix != NULL && strcasecmp_l(suffix, ".vtu", context->c_locale) == 0);
}

dge_status dge_mesh_read(dge_context *context, const char *path, dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, path);
    REQUIRE_POINTER(context, mesh);
    SCRATCH(scratch, context);
    dgi_bytes content = {0};
    TRY(load(&scratch, path, &content));
    const char *const encoding = dgi_wide_encoding(content);
    if (encoding != NULL)
        TRY(dgi_blame_file(context, path, narrow(&scratch, encoding, &content)));
    const char *const end = content.at + content.size;
    const char *text = content.at + (strncmp(content.at, "\xef\xbb\xbf", 3) == 0 ? 3 : 0);
    text += strspn(text, " \t\r\n");
    if (!is_vtu(context, path, text)) {
        dgi_gmsh file = {&scratch,
                         .scanner = {context, path, content.at, end, .at = text, .item = text}};
        return dgi_gmsh_read(&file, mesh);
    }
    /* The declaration may name the encoding that is gone. */
    if (encoding != NULL && strncmp(text, "<?xml", 5) == 0 && strchr(text, '>') != NULL)
        text = strchr(text, '>') + 1;
    return dgi_blame_file(context, path, dgi_vtu_read(&scratch, path, text, end, mesh));
}
