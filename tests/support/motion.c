#include "support/motion.h"

#include "support/meshes.h"

dge_integrator *make_time_dg(dge_form *form, int degree, double step) {
    dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_DG, step);
    OK(dge_integrator_set_degree(integrator, degree));
    return integrator;
}

double *read_state(dge_integrator *integrator, dge_space *space, dge_quantity quantity) {
    dge_field *const field = make_field(space, quantity);
    OK(dge_integrator_get_field(integrator, field));
    return dge_field_coefficients(field);
}

double energy_of(dge_integrator *integrator) {
    double energy = 0;
    OK(dge_integrator_measure_energy(integrator, &energy));
    return energy;
}

void shake(dge_integrator *integrator, dge_space *space) {
    OK(dge_integrator_set_initial(integrator, random_field(space, DGE_QUANTITY_DISPLACEMENT, 1)));
    OK(dge_integrator_set_initial(integrator, random_field(space, DGE_QUANTITY_VELOCITY, 2)));
}

block make_block(double zeta, dge_forcing *force) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_TENSOR);
    dge_model *const model = uniform_model(mesh, 1, 1, 1, zeta);
    if (force != NULL)
        OK(dge_model_add_body_force(model, NULL, force));
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 1);
    return (block){space, make_form(space, model)};
}

dge_forcing *push(dge_signal *signal) {
    dge_forcing *force = NULL;
    OK(dge_forcing_create_constant(context, 2, (const double[]){1, 0}, signal, &force));
    return keep(force);
}
