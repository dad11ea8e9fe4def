#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

/* A process of its own, so that the peak memory is this problem's. */
static bool measure_apart(const problem *task, const settings *options) {
    fflush(stdout);
    const pid_t child = fork();
    if (child == 0)
        exit(measure(task, *options) == DGE_OK ? EXIT_SUCCESS : EXIT_FAILURE);
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0) {
        perror(task->name);
        return false;
    }
    if (WIFSIGNALED(status))
        fprintf(stderr, "%s: %s\n", task->name, strsignal(WTERMSIG(status)));
    return status == 0;
}

int main(int argc, char **argv) {
    int first = 0;
    settings options = read_options(argc, argv, &first);
    const int named = argc - first;
    for (int i = 0; i < named; i++)
        find_problem(argv[first + i]);

    options.machine = measure_limits();
    print_heading(&options.machine);
    bool passed = true;
    for (int i = 0; i < (named > 0 ? named : problem_count); i++)
        passed &= measure_apart(named > 0 ? find_problem(argv[first + i]) : &problems[i], &options);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
