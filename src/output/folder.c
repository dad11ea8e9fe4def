#include "output/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/words.h"

static const char manifest_name[] = ".dgelastic-manifest";
/* Files are written under such names, and then renamed. A run that is killed leaves them. */
static const char unfinished_files[] = ".dgelastic-*.part";
/* The format covers the manifest, and the fingerprints and notes in the checkpoints. */
static const char manifest_heading[] = "# dgelastic output, format ";
enum { PLAIN_FORMAT = 1, FORMAT_WITH_SHOTS = 2 };
static const char shots_name[] = "shots";

typedef struct name_list {
    const char **names;
    int64_t count;
} name_list;

struct folder {
    job *job;
    const char *path;
    name_list reserved, earlier, kept;
    name_list shots, earlier_shots; /* their folders, each of which has its own manifest */
    bool keeps_shots;
    name_list folders; /* the paths of this one and of its subfolders, once it is open */
    const char *missing;
    int lock;
};

static void release_lock(void *object) {
    const folder *const self = object;
    if (self->lock >= 0)
        (void)close(self->lock);
}

folder *folder_create(job *owner, const char *path) {
    folder *const self = NEW(owner, folder, 1);
    *self = (folder){.job = owner, .path = path, .lock = -1};
    job_defer(owner, release_lock, self);
    return self;
}

static char *path_of(const folder *self, const char *name) {
    return job_format(self->job, "%s/%s", self->path, name);
}

const char *folder_reserve(folder *self, const char *name) {
    APPEND(self->job, self->reserved.names, self->reserved.count, name);
    return path_of(self, name);
}

void folder_reserve_shot(folder *self, const char *name) {
    APPEND(self->job, self->shots.names, self->shots.count, name);
}

folder *folder_of_shot(const folder *self, const char *name) {
    return folder_create(self->job, path_of(self, name));
}

void folder_keep_shots(folder *self) {
    self->keeps_shots = true;
}

bool folder_has_shots(const folder *self) {
    return self->earlier_shots.count > 0;
}

const char *folder_path(const folder *self) {
    return self->path;
}

/* The path of the subfolder that a name lies in, or NULL. */
static const char *subfolder_of(const folder *self, const char *name) {
    const char *const slash = strchr(name, '/');
    return slash ? job_format(self->job, "%s/%.*s", self->path, (int)(slash - name), name) : NULL;
}

/* The type of what is at a path, without following a link; 0 for nothing. */
static mode_t type_at(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 ? status.st_mode & S_IFMT : 0;
}

const char *folder_find(const folder *self, const char *name) {
    const char *const path = path_of(self, name);
    return type_at(path) != 0 ? path : NULL;
}

void folder_keep(folder *self, const char *path) {
    APPEND(self->job, self->kept.names, self->kept.count, path + strlen(self->path) + 1);
}

/* Whether a line of a manifest, which anyone may have edited, names such a thing inside. */
static bool is_inside(const folder *self, const char *name, mode_t type) {
    const char *const subfolder = subfolder_of(self, name);
    return name[0] != '.' && name[0] != '/' && strchr(name, '/') == strrchr(name, '/') &&
           (subfolder == NULL || type_at(subfolder) == S_IFDIR) &&
           type_at(path_of(self, name)) == type;
}

static bool is_shot_inside(const folder *self, const char *name) {
    const size_t length = strlen(shots_name);
    return strncmp(name, shots_name, length) == 0 && name[length] == '/' &&
           strchr(".", name[length + 1]) == NULL && is_inside(self, name, S_IFDIR);
}

static dge_status refuse_foreign(const folder *self, const char *path) {
    return FAIL(self->job, DGE_ERROR_FILE,
                "%s is in the way, and no earlier run wrote it; move it, or choose another --out",
                path);
}

static void sort_names(name_list *list) {
    words_sort(list->count, list->names);
}

/* Whether name i lies in a subfolder, and the one before it does not lie in the same. */
static bool enters_subfolder(const name_list *list, int64_t i) {
    const char *const name = list->names[i], *const slash = strchr(name, '/');
    return slash != NULL &&
           (i == 0 || strncmp(name, list->names[i - 1], (size_t)(slash - name) + 1) != 0);
}

static bool has_name(const name_list *sorted, const char *name) {
    return words_hold(sorted->count, sorted->names, name);
}

bool folder_owns(const folder *self, const char *name) {
    return has_name(&self->earlier, name);
}

const char *folder_missing(const folder *self) {
    return self->missing;
}

static dge_status check_heading(const folder *self, const char *path, const char *line) {
    if (strncmp(line, manifest_heading, strlen(manifest_heading)) != 0)
        return refuse_foreign(self, path);
    const long format = strtol(line + strlen(manifest_heading), NULL, 10);
    if (format != PLAIN_FORMAT && format != FORMAT_WITH_SHOTS)
        return FAIL(
            self->job, DGE_ERROR_FILE,
            "%s has format %ld, and this release knows only up to %d; use a later release, or "
            "choose another --out",
            self->path, format, FORMAT_WITH_SHOTS);
    return DGE_OK;
}

static dge_status read_manifest(folder *self) {
    const char *const path = path_of(self, manifest_name);
    self->earlier = self->earlier_shots = (name_list){0};
    self->missing = NULL;
    if (type_at(path) == 0)
        return DGE_OK;
    FILE *const file = type_at(path) == S_IFREG ? fopen(path, "r") : NULL;
    if (file == NULL)
        return refuse_foreign(self, path);
    char line[1024];
    const dge_status status =
        fgets(line, sizeof line, file) != NULL ? check_heading(self, path, line) : DGE_OK;
    while (status == DGE_OK && fgets(line, sizeof line, file) != NULL) {
        line[strcspn(line, "\r\n")] = '\0';
        name_list *const list = is_inside(self, line, S_IFREG) ? &self->earlier
                                : is_shot_inside(self, line)   ? &self->earlier_shots
                                                               : NULL;
        if (list != NULL)
            APPEND(self->job, list->names, list->count, job_format(self->job, "%s", line));
        else if (self->missing == NULL)
            self->missing = folder_find(self, line) == NULL ? path_of(self, line) : NULL;
    }
    (void)fclose(file);
    sort_names(&self->earlier);
    return status;
}

dge_status folder_inspect(folder *self) {
    if (!job_writes(self->job))
        return DGE_OK;
    char *nearest = job_format(self->job, "%s", self->path);
    while (access(nearest, F_OK) != 0 && errno == ENOENT && strcmp(nearest, ".") != 0)
        nearest = dirname(nearest);
    if (access(job_format(self->job, "%s/.", nearest), W_OK) != 0)
        return fail_to_write(self->job, self->path);
    return read_manifest(self);
}

static dge_status write_manifest(const folder *self, bool existing_only) {
    const char *const path = path_of(self, manifest_name);
    const char *const draft = job_format(self->job, "%s.part", path);
    FILE *const file = (unlink(draft) == 0 || errno == ENOENT) ? fopen(draft, "wx") : NULL;
    if (file == NULL)
        return fail_to_write(self->job, path);
    (void)fprintf(file, "%s%d. The next run here replaces these files.\n", manifest_heading,
                  self->shots.count > 0 ? FORMAT_WITH_SHOTS : PLAIN_FORMAT);
    for (int64_t i = 0; i < self->shots.count; i++)
        (void)fprintf(file, "%s\n", self->shots.names[i]);
    for (int64_t i = 0; i < self->reserved.count; i++)
        if (!existing_only || type_at(path_of(self, self->reserved.names[i])) != 0)
            (void)fprintf(file, "%s\n", self->reserved.names[i]);
    TRY(close_written(self->job, path, file));
    TRY(sync_file(self->job, draft, &(double){0}));
    return rename(draft, path) == 0 ? DGE_OK : fail_to_write(self->job, path);
}

static dge_status check_reserved(const folder *self) {
    if (has_name(&self->earlier, UNFINISHED_CHECKPOINT) &&
        !has_name(&self->kept, UNFINISHED_CHECKPOINT))
        return FAIL(self->job, DGE_ERROR_FILE,
                    "%s holds an unfinished run; go on with its case and --resume, or delete that "
                    "file to start anew",
                    path_of(self, UNFINISHED_CHECKPOINT));
    for (int64_t i = 0; i < self->reserved.count; i++) {
        const char *const name = self->reserved.names[i];
        const char *const subfolder =
            enters_subfolder(&self->reserved, i) ? subfolder_of(self, name) : NULL;
        const char *const path = path_of(self, name);
        if (subfolder != NULL && type_at(subfolder) != 0 && type_at(subfolder) != S_IFDIR)
            return refuse_foreign(self, subfolder);
        if (type_at(path) != 0 && !has_name(&self->earlier, name))
            return refuse_foreign(self, path);
    }
    return DGE_OK;
}

/* Else a rerun would remove half of the earlier results, and then fail. */
static dge_status check_subfolders(const folder *self, const name_list *list) {
    for (int64_t i = 0; i < list->count; i++) {
        const char *const subfolder =
            enters_subfolder(list, i) ? subfolder_of(self, list->names[i]) : NULL;
        if (subfolder != NULL && access(subfolder, W_OK) != 0 && errno != ENOENT)
            return fail_to_write(self->job, subfolder);
    }
    return DGE_OK;
}

static dge_status make_folder(const folder *self, const char *path) {
    if (mkdir(path, 0777) == 0 || errno == EEXIST)
        return DGE_OK;
    return FAIL(self->job, DGE_ERROR_FILE, "cannot make the folder %s: %s", path, strerror(errno));
}

dge_status folder_lock(folder *self) {
    if (self->lock >= 0 || !job_writes(self->job))
        return DGE_OK;
    char *const path = path_of(self, "");
    for (char *slash = strchr(path + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        TRY(make_folder(self, path));
        *slash = '/';
    }
    self->lock = open(self->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (self->lock < 0 || access(self->path, W_OK) != 0)
        return fail_to_write(self->job, self->path);
    /* Some network file systems have no locks, which is no reason to stop. */
    if (flock(self->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return FAIL(self->job, DGE_ERROR_FILE, "another run is writing to %s", self->path);
    return DGE_OK;
}

static void remove_unfinished_files(const char *path) {
    DIR *const listing = opendir(path);
    if (listing == NULL)
        return;
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;)
        if (fnmatch(unfinished_files, entry->d_name, 0) == 0)
            (void)unlinkat(dirfd(listing), entry->d_name, 0);
    (void)closedir(listing);
}

static dge_status remove_earlier_file(const folder *self, const char *name) {
    if (!has_name(&self->earlier, name) || has_name(&self->kept, name))
        return DGE_OK;
    const char *const path = path_of(self, name);
    if (unlink(path) != 0 && errno != ENOENT)
        return FAIL(self->job, DGE_ERROR_FILE, "cannot remove %s: %s", path, strerror(errno));
    return DGE_OK;
}

static dge_status remove_earlier(const folder *self) {
    /* Neither may outlast the outputs that it vouches for. */
    TRY(remove_earlier_file(self, SUMMARY_FILE));
    TRY(remove_earlier_file(self, FINAL_CHECKPOINT));
    for (int64_t i = 0; i < self->earlier.count; i++)
        TRY(remove_earlier_file(self, self->earlier.names[i]));
    for (int64_t i = 0; i < self->earlier.count; i++)
        if (enters_subfolder(&self->earlier, i))
            (void)rmdir(subfolder_of(self, self->earlier.names[i])); /* only if it is empty */
    return DGE_OK;
}

static dge_status check_shots(const folder *self) {
    for (int64_t i = -1; i < self->shots.count && self->shots.count > 0; i++) {
        const char *const path = path_of(self, i < 0 ? shots_name : self->shots.names[i]);
        if (type_at(path) != 0 && type_at(path) != S_IFDIR)
            return refuse_foreign(self, path);
    }
    for (int64_t i = 0; i < self->earlier_shots.count && !self->keeps_shots; i++) {
        folder *const shot = folder_of_shot(self, self->earlier_shots.names[i]);
        TRY(folder_inspect(shot));
        TRY(check_reserved(shot));
        TRY(check_subfolders(shot, &shot->earlier));
    }
    return DGE_OK;
}

/* A shot that is kept stays listed, even if the case no longer has it. */
static dge_status replace_earlier_shots(folder *self) {
    sort_names(&self->shots);
    const name_list wanted = self->shots;
    for (int64_t i = 0; i < self->earlier_shots.count; i++) {
        const char *const name = self->earlier_shots.names[i];
        if (self->keeps_shots) {
            if (!has_name(&wanted, name))
                folder_reserve_shot(self, name);
            continue;
        }
        folder *const shot = folder_of_shot(self, name);
        TRY(read_manifest(shot));
        TRY(remove_earlier(shot));
        remove_unfinished_files(shot->path);
        (void)unlink(path_of(shot, manifest_name));
        (void)rmdir(shot->path); /* only if it is empty */
    }
    if (folder_has_shots(self))
        (void)rmdir(path_of(self, shots_name));
    return DGE_OK;
}

static void add_folder(folder *self, const char *path) {
    if (has_name(&self->folders, path))
        return;
    APPEND(self->job, self->folders.names, self->folders.count, path);
    sort_names(&self->folders);
}

static dge_status replace_earlier_run(folder *self) {
    TRY(folder_lock(self));
    TRY(read_manifest(self));
    sort_names(&self->kept);
    TRY(check_reserved(self));
    TRY(check_subfolders(self, &self->earlier));
    TRY(check_subfolders(self, &self->reserved));
    TRY(check_shots(self));
    self->job->running = true;
    add_folder(self, path_of(self, "."));
    for (int64_t i = 0; i < self->reserved.count; i++)
        if (enters_subfolder(&self->reserved, i))
            add_folder(self, subfolder_of(self, self->reserved.names[i]));
    for (int64_t i = 0; i < self->folders.count; i++)
        remove_unfinished_files(self->folders.names[i]);
    TRY(remove_earlier(self));
    TRY(replace_earlier_shots(self));
    TRY(write_manifest(self, false));
    for (int64_t i = 0; i < self->folders.count; i++)
        TRY(make_folder(self, self->folders.names[i]));
    return DGE_OK;
}

dge_status folder_sync(const folder *self) {
    for (int64_t i = 0; i < self->folders.count; i++)
        TRY(sync_file(self->job, self->folders.names[i], &(double){0}));
    return DGE_OK;
}

dge_status folder_open(folder *self) {
    TRY(job_agree(self->job, job_writes(self->job) ? replace_earlier_run(self) : DGE_OK));
    self->job->running = true;
    return DGE_OK;
}

dge_status folder_close(folder *self) {
    for (int64_t i = 0; i < self->reserved.count && job_writes(self->job); i++)
        if (type_at(path_of(self, self->reserved.names[i])) == 0)
            return write_manifest(self, true);
    return DGE_OK;
}

dge_status folder_add(folder *self, const char *name, const char **path) {
    if (type_at(path_of(self, name)) != 0)
        return refuse_foreign(self, path_of(self, name));
    *path = folder_reserve(self, name);
    return write_manifest(self, false);
}
