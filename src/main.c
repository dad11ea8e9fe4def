/* The command line of dgelastic. */
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "base/words.h"
#include "commands.h"
#include "input/text.h"
#include "launch.h"

static const char usage[] =
    "usage: dgelastic run CASE.yaml [--out DIR] [--threads N] [--groups N] [--resume] [--quiet]\n"
    "       dgelastic check CASE.yaml [--out DIR] [--threads N] [--quiet]\n"
    "       dgelastic paper [NAME [EXPERIMENT]] [--full] [--out DIR] [--threads N] [--quiet]\n"
    "       dgelastic --help | --version\n"
    "\n"
    "  run          solve a case, and write seismograms, snapshots and pictures\n"
    "  check        validate a case, print its size and time step, and draw a section of it\n"
    "  paper        repeat the experiments of a paper; with no name, list them\n"
    "\n"
    "  --out DIR    where the results go (default: a folder named after the case or paper)\n"
    "  --resume     go on from the checkpoint in that folder\n"
    "  --full       the paper's own sizes, which can take hours\n"
    "  --threads N  how many threads to use (default: OMP_NUM_THREADS, or all cores)\n"
    "  --groups N   under MPI, divide the ranks into groups that take different shots\n"
    "  --quiet      no progress; warnings and errors still go to standard error\n"
    "\n"
    "Exit status: 0 done, 2 bad usage or input, 1 failed while running,\n"
    "130 or 143 stopped by SIGINT or SIGTERM.\n";

typedef struct command {
    const char *name;
    dge_status (*perform)(job *owner, const command_line *line);
    int fewest_operands, most_operands;
    const char *operands; /* for messages */
    const char *const *options;
} command;

static const command commands[] = {
    {"run", command_run, 1, 1, "one case file",
     WORDS("--out", "--threads", "--groups", "--resume", "--quiet")},
    {"check", command_check, 1, 1, "one case file", WORDS("--out", "--threads", "--quiet")},
    {"paper", command_paper, 0, 2, "at most a paper and an experiment",
     WORDS("--full", "--out", "--threads", "--quiet")},
};

static dge_status read_count(job *owner, const char *name, const char *text, int *count) {
    double number = 0;
    if (!text_to_real(text, &number) || number < 1 || number > INT32_MAX || number != (int)number)
        return FAIL(owner, DGE_ERROR_INPUT, "%s needs a whole number above 0, not '%s'", name,
                    text);
    *count = (int)number;
    return DGE_OK;
}

/* Reads --flag, --name value or --name=value, and leaves `word` at the last word that it used. */
static dge_status read_option(job *owner, const command *chosen, char ***word, command_line *line) {
    const char *value = strchr(**word, '=');
    const char *const name = job_format(owner, "%.*s", (int)strcspn(**word, "="), **word);
    if (words_find(chosen->options, name) < 0)
        return FAIL(owner, DGE_ERROR_INPUT, "%s has no option '%s'; %s", chosen->name, name,
                    words_suggest(owner, chosen->options, name));
    bool *flag = strcmp(name, "--quiet") == 0 ? &owner->quiet : NULL;
    if (strcmp(name, "--full") == 0)
        flag = &line->full;
    if (strcmp(name, "--resume") == 0)
        flag = &line->resume;
    if (flag != NULL) {
        *flag = true;
        return value == NULL ? DGE_OK : FAIL(owner, DGE_ERROR_INPUT, "%s takes no value", name);
    }
    value = value != NULL ? value + 1 : *++*word;
    if (value == NULL || *value == '\0' || strncmp(value, "--", 2) == 0)
        return FAIL(owner, DGE_ERROR_INPUT, "%s needs a value", name);
    if (strcmp(name, "--out") == 0) {
        line->out = value;
        return DGE_OK;
    }
    if (strcmp(name, "--groups") == 0)
        return read_count(owner, name, value, &line->groups);
    int threads = 0;
    TRY(read_count(owner, name, value, &threads));
    return dge_context_set_thread_count(owner->context, threads);
}

static dge_status perform(job *owner, const command *chosen, char **words) {
    command_line line = {0};
    bool options_ended = false;
    for (char **word = words; *word != NULL; word++) {
        if (options_ended || **word != '-')
            APPEND(owner, line.operands, line.operand_count, *word);
        else if (strcmp(*word, "--") == 0)
            options_ended = true;
        else
            TRY(read_option(owner, chosen, &word, &line));
    }
    if (line.operand_count < chosen->fewest_operands || line.operand_count > chosen->most_operands)
        return FAIL(owner, DGE_ERROR_INPUT, "%s takes %s; see dgelastic --help", chosen->name,
                    chosen->operands);
    return chosen->perform(owner, &line);
}

static dge_status dispatch(job *owner, char **words) {
    for (char **word = words; *word != NULL && strcmp(*word, "--") != 0; word++)
        if (words_find(WORDS("--help", "-h"), *word) >= 0) {
            (void)fputs(usage, stdout);
            return DGE_OK;
        }
    if (words[0] == NULL) {
        (void)fputs(job_writes(owner) ? usage : "", stderr);
        return FAIL(owner, DGE_ERROR_INPUT, "a command is missing");
    }
    if (strcmp(words[0], "--version") == 0) {
        (void)printf("dgelastic %s\n", dge_version());
        return DGE_OK;
    }
    const char *names[LENGTH(commands) + 1] = {NULL};
    for (int i = 0; i < LENGTH(commands); i++) {
        names[i] = commands[i].name;
        if (strcmp(words[0], names[i]) == 0)
            return perform(owner, &commands[i], words + 1);
    }
    return FAIL(owner, DGE_ERROR_INPUT, "unknown command '%s'; %s", words[0],
                words_suggest(owner, names, words[0]));
}

int main(int argc, char **argv) {
    (void)signal(SIGXFSZ, SIG_IGN); /* a file size limit is then an error like a full disk */
    job owner;
    if (job_open(&owner) != DGE_OK) {
        (void)fputs("dgelastic: error: out of memory at the start; raise ulimit -v\n", stderr);
        return 2;
    }
    return launch_end(job_close(&owner, dispatch(&owner, argv + (argc > 0))));
}
