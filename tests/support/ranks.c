#include "support/ranks.h"

#include <stdio.h>

bool can_run_ranks(void) {
    const char *const launcher = getenv("DGE_TEST_MPIRUN");
    if (launcher != NULL && *launcher != '\0')
        return true;
    (void)puts("[  SKIPPED ] there is no MPI, or this was not started by make test");
    return false;
}

int run_ranks(int count, const char *const *words) {
    static const char *const settings[][2] = {
        {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
        {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
        {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
        {"OMPI_MCA_hwloc_base_binding_policy", "none"},
        {"OMPI_MCA_mpi_yield_when_idle", "1"},
        {"OMPI_MCA_pml", "ob1"},
        {"OMPI_MCA_btl", "self,vader"},
        {"OMPI_MCA_btl_vader_single_copy_mechanism", "none"},
        {"OMPI_MCA_oob_tcp_if_include", "lo"},
        {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
        {"LSAN_OPTIONS", "detect_leaks=0"}, /* it would judge the MPI library too */
    };
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        assert_int_equal(setenv(settings[i][0], settings[i][1], 1), 0);
    char number[16];
    (void)snprintf(number, sizeof number, "%d", count);
    const char *line[48] = {"timeout", "-k", "10", "240", getenv("DGE_TEST_MPIRUN"), "-n", number};
    for (int i = 0; words[i] != NULL; i++)
        line[7 + i] = words[i];
    return run_program(line);
}
