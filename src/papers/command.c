/* dgelastic paper: lists the experiments, or runs one or all of a paper's. */
#include "base/words.h"
#include "commands.h"
#include "papers/study.h"

extern const paper stability_paper;
extern const paper polytopic_paper;
extern const paper a_posteriori_paper;
extern const paper time_harmonic_paper;
extern const paper space_time_paper;

static const paper *const papers[] = {
    &stability_paper,    &polytopic_paper,     &space_time_paper,
    &a_posteriori_paper, &time_harmonic_paper,
};

static void list_papers(void) {
    for (int i = 0; i < LENGTH(papers); i++) {
        (void)printf("%s%s: %s\n", i > 0 ? "\n" : "", papers[i]->name, papers[i]->title);
        for (int e = 0; e < papers[i]->count; e++)
            (void)printf("  %-20s%s\n", papers[i]->experiments[e].name,
                         papers[i]->experiments[e].summary);
    }
}

static dge_status find_name(job *owner, const char *kind, const char *const *names,
                            const char *name, int *index) {
    *index = words_find(names, name);
    if (*index < 0)
        return FAIL(owner, DGE_ERROR_INPUT, "unknown %s '%s'; %s", kind, name,
                    words_suggest(owner, names, name));
    return DGE_OK;
}

static dge_status find_paper(job *owner, const char *name, int *index) {
    const char *names[LENGTH(papers) + 1] = {NULL};
    for (int i = 0; i < LENGTH(papers); i++)
        names[i] = papers[i]->name;
    return find_name(owner, "paper", names, name, index);
}

static dge_status find_experiment(job *owner, const paper *source, const char *name, int *index) {
    const char **const names = NEW(owner, const char *, source->count + 1);
    for (int e = 0; e < source->count; e++)
        names[e] = source->experiments[e].name;
    return find_name(owner, "experiment", names, name, index);
}

/* Each experiment has a folder of its own, so that running one leaves the others' files alone. */
static dge_status run_experiment(job *owner, const command_line *line, const paper *source,
                                 const experiment *chosen) {
    const double start = wall_seconds();
    const char *const path =
        job_format(owner, "%s/%s", line->out != NULL ? line->out : source->name, chosen->name);
    (void)printf("== %s %s: %s\n", source->name, chosen->name, chosen->summary);
    TRY(study_run(owner, chosen, line->full, path));
    (void)putchar('\n');
    (void)fflush(stdout);
    job_note(owner, "Done in %.1f s. The results are in %s", wall_seconds() - start, path);
    return DGE_OK;
}

dge_status command_paper(job *owner, const command_line *line) {
    if (line->operand_count == 0) {
        list_papers();
        return DGE_OK;
    }
    if (dge_context_rank_count(owner->context) > 1)
        return FAIL(owner, DGE_ERROR_UNSUPPORTED,
                    "the papers' experiments need direct solvers, and so one rank");
    int index, only = -1;
    TRY(find_paper(owner, line->operands[0], &index));
    const paper *const source = papers[index];
    if (line->operand_count > 1)
        TRY(find_experiment(owner, source, line->operands[1], &only));
    for (int e = 0; e < source->count; e++)
        if (only < 0 || e == only)
            TRY(run_experiment(owner, line, source, &source->experiments[e]));
    return DGE_OK;
}
