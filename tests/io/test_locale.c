/* A host with decimal commas gets the same files and messages, and keeps its locale. The locale is
 * compiled here, so that nothing depends on those installed. */
#include <locale.h>
#include <stdio.h>

#include "support/checkpoints.h"
#include "support/driver.h"

static const char GMSH[] = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                           "$Nodes\n3\n1 0 0 0\n2 1.5 0 0\n3 0 0.25d1 0\n$EndNodes\n"
                           "$Elements\n1\n1 2 1 1234 1 2 3\n$EndElements\n";

static const char VTU[] =
    "<VTKFile type='UnstructuredGrid'><UnstructuredGrid>"
    "<Piece NumberOfPoints='3' NumberOfCells='1'>"
    "<Points><DataArray type='Float64'>0 0 0 1.5 0 0 0 2.5 0</DataArray></Points><Cells>"
    "<DataArray Name='connectivity'>0 1 2</DataArray><DataArray Name='offsets'>3</DataArray>"
    "<DataArray Name='types'>5</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>";

static const char *const OUTPUTS[] = {"mesh.vtu", "frame.vtu", "all.pvd", "state", "a.sac"};
enum { OUTPUT_COUNT = sizeof OUTPUTS / sizeof *OUTPUTS };

typedef struct results {
    const unsigned char *files[OUTPUT_COUNT];
    size_t sizes[OUTPUT_COUNT];
} results;

static void use_meshes(void) {
    dge_mesh *mesh = NULL;
    for (int k = 0; k < 2; k++) {
        put_text("given", k == 0 ? VTU : GMSH);
        OK(dge_mesh_read(context, temporary_path("given"), &mesh));
        double low[2], high[2];
        OK(dge_mesh_get_bounds(keep(mesh), low, high));
        assert_true(high[0] == 1.5 && high[1] == 2.5);
    }
    OK(dge_mesh_write(mesh, temporary_path("mesh.vtu")));
    dge_snapshot *snapshot = NULL;
    OK(dge_snapshot_create(mesh, &snapshot));
    dge_field *const field =
        random_field(make_space(mesh, DGE_FAMILY_AUTO, 2), DGE_QUANTITY_DISPLACEMENT, 1);
    OK(dge_snapshot_add_field(keep(snapshot), NULL, field, DGE_QUANTITY_STRAIN, NULL));
    OK(dge_snapshot_write(snapshot, temporary_path("frame.vtu"), 1234.5));
    OK(dge_snapshot_write_series(snapshot, temporary_path("all.pvd")));
    assert_non_null(strstr(get_text("all.pvd"), "\"1234.5\""));
    REFUSED(dge_model_add_force(uniform_model(mesh, 1, 1, 1, 0), (double[]){1234.5, 0.5},
                                (double[]){1, 0}, NULL),
            DGE_ERROR_INPUT, "(1234.5, 0.5)");
}

static void provoke_messages(const small_run *run) {
    const char *const absent = temporary_path("no/file"), *const reason = "No such file";
    dge_mesh *mesh = NULL;
    REFUSED(dge_mesh_read(context, absent, &mesh), DGE_ERROR_FILE, reason);
    REFUSED(dge_checkpoint_read(run->checkpoint, absent), DGE_ERROR_FILE, reason);
    REFUSED(dge_checkpoint_write(run->checkpoint, absent), DGE_ERROR_FILE, reason);
    warnings[0] = '\0';
    OK(dge_sac_write(context, temporary_path("a.sac"), "A", "ux", 0, 0.5, 1, 1,
                     &(double){1.5e-60}));
    assert_non_null(strstr(warnings, "1.5e-60"));
}

/* It resumes from the checkpoint of the call before, if there was one. */
static results use_library(void) {
    use_meshes();
    const small_run run = make_small_run((variant){0});
    if (path_exists("state"))
        OK(dge_checkpoint_read(run.checkpoint, temporary_path("state")));
    OK(dge_integrator_advance(run.integrator, 0.25));
    OK(dge_checkpoint_write(run.checkpoint, temporary_path("state")));
    provoke_messages(&run);
    results made;
    for (int i = 0; i < OUTPUT_COUNT; i++)
        made.files[i] = load_file(temporary_path(OUTPUTS[i]), &made.sizes[i]);
    return made;
}

static void assert_comma(void) {
    char text[8];
    (void)snprintf(text, sizeof text, "%g", 0.5);
    assert_string_equal(text, "0,5");
}

static void check_against(const results *wanted) {
    assert_comma();
    const results got = use_library();
    assert_comma();
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        assert_int_equal(got.sizes[i], wanted->sizes[i]);
        assert_memory_equal(got.files[i], wanted->files[i], got.sizes[i]);
    }
}

static void a_german_process_or_thread_changes_nothing(void **state) {
    const results wanted = use_library();
    RUNS(run_program(
        (const char *const[]){"localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE", NULL}));
    assert_int_equal(setenv("LOCPATH", temporary_path("."), 1), 0);
    assert_non_null(setlocale(LC_ALL, "de_DE"));
    check_against(&wanted);

    const locale_t german = duplocale(LC_GLOBAL_LOCALE);
    assert_non_null(german);
    assert_non_null(setlocale(LC_ALL, "C"));
    uselocale(german);
    check_against(&wanted);
    assert_true(uselocale(LC_GLOBAL_LOCALE) == german);
    freelocale(german);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_german_process_or_thread_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
