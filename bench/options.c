#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

static void print_usage(FILE *stream) {
    fputs(
        "usage: dgelastic-bench [OPTION]... [PROBLEM]...\n"
        "  --threads N  1 by default\n"
        "  --degree N   in place of the problem's\n"
        "  --size N     cells along each axis, or Voronoi cells in all, in place of the problem's\n"
        "  --steps N    steps in one timing, 10 by default\n"
        "  --repeats N  timings to take the best of, 5 by default\n"
        "  --mesh FILE  for gmsh3d; the meshes of the pipes and the slivers lie beside it\n"
        "  --tetrahedra FILE  for tets3d, whose --degree is theirs and whose --size is the box's\n"
        "  --single     take the steps of leap-frog in single precision\n"
        "  --no-matrix  leave out the CSR baseline, which takes gigabytes\n"
        "problems, all by default:\n",
        stream);
    for (int i = 0; i < problem_count; i++)
        fprintf(stream, "  %-12s %s; size %d, degree %d\n", problems[i].name, problems[i].summary,
                problems[i].size, problems[i].degree);
}

static int read_count(const char *option, const char *text) {
    char *end = NULL;
    const long long count = strtoll(text, &end, 10);
    if (*end != '\0' || count < 1 || count > INT_MAX) {
        fprintf(stderr, "--%s needs a positive whole number, not '%s'\n", option, text);
        exit(EXIT_USAGE);
    }
    return (int)count;
}

settings read_options(int argc, char **argv, int *first_operand) {
    settings options = {.threads = 1, .steps = 10, .repeats = 5};
    int *const targets[] = {&options.threads, &options.degree, &options.size, &options.steps,
                            &options.repeats};
    static const struct option known[] = {
        {"threads", required_argument, NULL, 0},
        {"degree", required_argument, NULL, 0},
        {"size", required_argument, NULL, 0},
        {"steps", required_argument, NULL, 0},
        {"repeats", required_argument, NULL, 0},
        {"mesh", required_argument, NULL, 'm'},
        {"tetrahedra", required_argument, NULL, 't'},
        {"no-matrix", no_argument, NULL, 'n'},
        {"single", no_argument, NULL, 's'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    for (int found, index = 0; (found = getopt_long(argc, argv, "h", known, &index)) != -1;) {
        if (found == 'm' || found == 't') {
            *(found == 'm' ? &options.mesh_file : &options.tetrahedra_file) = optarg;
            continue;
        }
        if (found == 'n') {
            options.no_matrix = true;
            continue;
        }
        if (found == 's') {
            options.precision = DGE_PRECISION_SINGLE;
            continue;
        }
        if (found != 0) {
            print_usage(found == 'h' ? stdout : stderr);
            exit(found == 'h' ? EXIT_SUCCESS : EXIT_USAGE);
        }
        *targets[index] = read_count(known[index].name, optarg);
    }
    *first_operand = optind;
    return options;
}

const problem *find_problem(const char *name) {
    for (int i = 0; i < problem_count; i++)
        if (strcmp(problems[i].name, name) == 0)
            return &problems[i];
    fprintf(stderr, "there is no problem '%s'\n", name);
    print_usage(stderr);
    exit(EXIT_USAGE);
}
