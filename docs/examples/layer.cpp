// A shear pulse rises from rock into soft soil. By the impedances Z = rho vs, it reaches the free
// surface with 4 Z_rock / (Z_rock + Z_soil) times its amplitude.
//
//     c++ -std=c++17 layer.cpp $(pkg-config --cflags --libs dgelastic) -o layer && ./layer
#include <algorithm>
#include <cmath>
#include <iostream>
#include <memory>
#include <stdexcept>

#include <dgelastic.h>

namespace {

template <class T> using Handle = std::unique_ptr<T, void (*)(T *)>;

// Turns a status into an exception, and a new handle into one that destroys itself.
class Library {
  public:
    Library() {
        dge_context *created = nullptr;
        if (dge_context_create(&created) != DGE_OK)
            throw std::bad_alloc();
        context.reset(created);
    }

    void check(dge_status status) const {
        if (status != DGE_OK)
            throw std::runtime_error(dge_context_error(context.get()));
    }

    template <class T, class Create, class... Arguments>
    Handle<T> make(Create create, void (*destroy)(T *), Arguments... arguments) const {
        T *created = nullptr;
        check(create(arguments..., &created));
        return {created, destroy};
    }

    Handle<dge_context> context{nullptr, dge_context_destroy};
};

constexpr double rock_rho = 2500, rock_vs = 1500, soil_rho = 1800, soil_vs = 500;

double surface_peak() {
    const double from[] = {0, -400}, to[] = {20, 0}, station[] = {10, 0}, sideways[] = {1, 0};
    const int64_t cells[] = {1, 20}, top_cells[] = {15, 16, 17, 18, 19};
    const Library dge;
    dge_context *const context = dge.context.get();

    const auto mesh = dge.make(dge_mesh_create_box, dge_mesh_destroy, context, 2, from, to, cells,
                               DGE_BOX_TENSOR);
    dge.check(dge_mesh_add_group(mesh.get(), DGE_GROUP_REGION, "soil", 0, 5, top_cells));
    const auto rock = dge.make(dge_material_create_speeds, dge_material_destroy, context, rock_rho,
                               2 * rock_vs, rock_vs);
    const auto soil = dge.make(dge_material_create_speeds, dge_material_destroy, context, soil_rho,
                               2 * soil_vs, soil_vs);
    const auto pulse = dge.make(dge_signal_create_gaussian, dge_signal_destroy, context, 0.05, 0.2);
    const auto wave = dge.make(dge_forcing_create_constant, dge_forcing_destroy, context, 2,
                               sideways, pulse.get());

    const auto model = dge.make(dge_model_create, dge_model_destroy, mesh.get());
    dge.check(dge_model_set_material(model.get(), nullptr, rock.get()));
    dge.check(dge_model_set_material(model.get(), "soil", soil.get()));
    dge.check(dge_model_set_absorbing(model.get(), "ymin", wave.get()));
    for (const char *side : {"xmin", "xmax"})
        dge.check(dge_model_set_fixed(model.get(), side, DGE_COMPONENT_Y, nullptr));

    const auto space =
        dge.make(dge_space_create, dge_space_destroy, mesh.get(), DGE_FAMILY_SPECTRAL, 4);
    const auto form = dge.make(dge_form_create, dge_form_destroy, space.get(), model.get());
    const auto run =
        dge.make(dge_integrator_create, dge_integrator_destroy, form.get(), DGE_SCHEME_AUTO);
    dge.check(dge_integrator_set_end_time(run.get(), 0.8));
    dge.check(dge_integrator_set_tolerance(run.get(), 1e-3));
    const auto probe = dge.make(dge_probe_create, dge_probe_destroy, space.get(), 1, station);
    const auto trace = dge.make(dge_recorder_create, dge_recorder_destroy, run.get(), probe.get(),
                                DGE_QUANTITY_DISPLACEMENT, 0.002);
    dge.check(dge_integrator_advance(run.get(), 0.8));

    const double *const u = dge_recorder_values(trace.get());
    return *std::max_element(u, u + 2 * dge_recorder_row_count(trace.get()));
}

} // namespace

int main() try {
    const double z_rock = rock_rho * rock_vs, z_soil = soil_rho * soil_vs;
    const double expected = 4 * z_rock / (z_rock + z_soil), peak = surface_peak();
    std::cout << "amplification " << peak << ", in theory " << expected << '\n';
    return std::abs(peak / expected - 1) < 1e-3 ? 0 : 1;
} catch (const std::exception &error) {
    std::cerr << "layer: " << error.what() << '\n';
    return 1;
}
