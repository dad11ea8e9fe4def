/* The steps of kernels/modal.h. The vector type depends on DIMENSION, so a source sets that first.
 */
#ifndef DGI_MODAL_STEPS_H
#define DGI_MODAL_STEPS_H

#include "kernels/modal.h"
#include "kernels/simd/lanes.h"

#ifndef DIMENSION
#define DIMENSION 3
#endif

enum {
    D = DIMENSION,
    VOIGT = D * (D + 1) / 2,
    WIDTH = 4 * (D - 1),
    PART = LANES < WIDTH ? LANES : WIDTH,
    PARTS = (2 * D + PART - 1) / PART,
    MAX_MODES = D == 2 ? (DGI_MAX_DEGREE + 1) * (DGI_MAX_DEGREE + 2) / 2 : DGI_MAX_MODES,
    MAX_HEIGHT = (DGI_MAX_DEGREE + 1) * (D == 2 ? 2 : DGI_MAX_DEGREE + 2) / 2
};

#define UNROLL_MODES _Pragma("GCC unroll 21")

typedef double part __attribute__((vector_size(8 * PART)));
typedef struct row {
    part parts[PARTS];
} row;

SPECIALISED row load_row(const double *from) {
    row result;
    UNROLL
    for (int64_t k = 0; k < PARTS; k++)
        memcpy(&result.parts[k], from + k * PART, sizeof(part));
    return result;
}

/* sum + factor term */
SPECIALISED row add(row sum, double factor, row term) {
    UNROLL
    for (int k = 0; k < PARTS; k++)
        sum.parts[k] += factor * term.parts[k];
    return sum;
}

SPECIALISED double entry(const row *from, int index) {
    return from->parts[index / PART][index % PART];
}

SPECIALISED void prefetch(const double *from, int count) {
    for (int k = 0; k < count; k += 8)
        __builtin_prefetch(from + k);
    __builtin_prefetch(from + count - 1);
}

/* An open cell. The first half of a row counts in `u` and `forces`, and the second in `stress` and
 * `gradient`, which have a row for each mode and axis. */
typedef struct cell {
    row *u, *forces, (*stress)[D], (*gradient)[D];
} cell;

SPECIALISED cell cell_at(double *slot, int degree) {
    const int64_t count = dgi_mode_count(D, degree);
    row *const u = (row *)slot, (*const stress)[D] = (row(*)[D])(u + 2 * count);
    return (cell){u, u + count, stress, stress + dgi_mode_count(D, degree - 1)};
}

SPECIALISED void apply_hooke(const double *hooke, const row gradient[D], row stress[D]) {
    UNROLL
    for (int a = 0; a < D; a++)
        stress[a] = (row){0};
    UNROLL
    for (int i = 0; i < D; i++) {
        UNROLL
        for (int j = i; j < D; j++) {
            const double strain = i == j ? entry(&gradient[i], D + i)
                                         : entry(&gradient[i], D + j) + entry(&gradient[j], D + i);
            UNROLL
            for (int64_t a = 0; a < D; a++)
                stress[a] = add(stress[a], strain,
                                load_row(hooke + (a * VOIGT + dgi_voigt_index(D, i, j)) * WIDTH));
        }
    }
}

/* Unlike a load of numbers that were just stored, this stays in registers. */
SPECIALISED row make_row(const double entries[WIDTH]) {
    row result;
    UNROLL
    for (int k = 0; k < PARTS; k++) {
        part value = {0};
        UNROLL
        for (int i = 0; i < PART; i++)
            value[i] = entries[k * PART + i];
        result.parts[k] = value;
    }
    return result;
}

/* The row has a Voigt vector. */
SPECIALISED row find_strain(const row gradient[D]) {
    double strain[WIDTH] = {0};
    UNROLL
    for (int i = 0; i < D; i++) {
        UNROLL
        for (int j = i; j < D; j++)
            strain[dgi_voigt_index(D, i, j)] =
                i == j ? entry(&gradient[i], D + i)
                       : entry(&gradient[i], D + j) + entry(&gradient[j], D + i);
    }
    return make_row(strain);
}

/* One mode of the stress, from its row of the table and all modes of the strain. */
SPECIALISED void add_up_stress(bool lame, const double *moduli, int count, const row *strains,
                               const double *dilations, double stress[VOIGT]) {
    row sum = {0};
    double pressure = 0;
    for (int j = 0; j < count && lame; j++, moduli += 2) {
        pressure += moduli[0] * dilations[j];
        sum = add(sum, moduli[1], strains[j]);
    }
    for (int j = 0; j < count && !lame; j++) {
        UNROLL
        for (int v = 0; v < VOIGT; v++, moduli += VOIGT)
            sum = add(sum, entry(&strains[j], v), load_row(moduli));
    }
    UNROLL
    for (int v = 0; v < VOIGT; v++)
        stress[v] = lame && v < D ? 2 * entry(&sum, v) + pressure : entry(&sum, v);
}

/* Sets the stress of a graded cell from its gradient, in the half of the rows from `first` on. */
SPECIALISED void apply_graded_hooke(const dgi_modal_step *step, const double *moduli, int first,
                                    cell self) {
    const int count = dgi_mode_count(D, step->degrees[0] - 1);
    const int64_t length = (int64_t)count * dgi_graded_moduli(D, step->law);
    row strains[MAX_MODES];
    double dilations[MAX_MODES];
    for (int j = 0; j < count; j++) {
        strains[j] = find_strain(self.gradient[j]);
        dilations[j] =
            entry(&strains[j], 0) + entry(&strains[j], 1) + (D == 3 ? entry(&strains[j], 2) : 0);
    }
    for (int i = 0; i < count; i++, moduli += length) {
        double stress[VOIGT];
        add_up_stress(step->law == DGI_GRADED_LAME, moduli, count, strains, dilations, stress);
        UNROLL
        for (int a = 0; a < D; a++) {
            double traction[WIDTH] = {0};
            UNROLL
            for (int c = 0; c < D; c++)
                traction[first + c] = stress[dgi_voigt_index(D, a, c)];
            self.stress[i][a] = make_row(traction);
        }
    }
}

/* One copy of each serves all degrees. */
SHARED void open_graded(const dgi_modal_step *step, const double *moduli, cell self) {
    apply_graded_hooke(step, moduli, D, self);
}

SHARED void close_graded(const dgi_modal_step *step, const double *moduli, cell self) {
    apply_graded_hooke(step, moduli, 0, self);
}

/* What differs between the channels of a step. */
typedef struct channel {
    int index;
    const double *u; /* of a cell that opens */
    double scale, *slots[2];
} channel;

SPECIALISED void open_cell(int degree, const dgi_modal_step *step, const double *hooke,
                           const double *u, cell self) {
    static const double units[3][2][8] = {
        {{[0] = 1}, {[0] = 1, [D] = 1}},
        {{[1] = 1}, {[1] = 1, [D + 1] = 1}},
        {{[2] = 1}, {[2] = 1, [D + 2] = 1}},
    };
    const int count = dgi_mode_count(D, degree);
    row doubled[MAX_MODES];
    UNROLL_MODES
    for (int64_t j = 0; j < count; j++) {
        row once = {0}, twice = {0};
        UNROLL
        for (int c = 0; c < D; c++) {
            once = add(once, u[j * D + c], load_row(units[c][0]));
            twice = add(twice, u[j * D + c], load_row(units[c][1]));
        }
        self.u[j] = once;
        self.forces[j] = (row){0};
        doubled[j] = twice;
    }
    const double *factor = step->factors;
    UNROLL
    for (int k = 0; k < degree; k++)
        for (int i = dgi_mode_count(D, k - 1), higher = dgi_mode_count(D, k); i < higher; i++) {
            row gradient[D] = {0};
            UNROLL_MODES
            for (int j = higher; j < count; j++, factor += D) {
                if ((j - higher) % (8 / D) == 0)
                    __builtin_prefetch(factor + DGI_PREFETCH_DISTANCE);
                UNROLL
                for (int a = 0; a < D; a++)
                    gradient[a] = add(gradient[a], factor[a], doubled[j]);
            }
            UNROLL
            for (int a = 0; a < D; a++)
                self.gradient[i][a] = gradient[a];
        }
    if (step->law != DGI_CONSTANT) {
        open_graded(step, hooke, self);
        return;
    }
    for (int i = 0; i < dgi_mode_count(D, degree - 1); i++) {
        row stress[D];
        apply_hooke(hooke, self.gradient[i], stress);
        UNROLL
        for (int a = 0; a < D; a++)
            self.stress[i][a] = stress[a];
    }
}

SPECIALISED void close_cell(int degree, const dgi_modal_step *step, const double *hooke, cell self,
                            double scale, double *sum) {
    const int count = dgi_mode_count(D, degree);
    const bool graded = step->law != DGI_CONSTANT;
    if (graded)
        close_graded(step, hooke, self);
    row forces[MAX_MODES];
    UNROLL_MODES
    for (int j = 0; j < count; j++)
        forces[j] = self.forces[j];
    const double *factor = step->factors;
    UNROLL
    for (int k = 0; k < degree; k++)
        for (int i = dgi_mode_count(D, k - 1), higher = dgi_mode_count(D, k); i < higher; i++) {
            /* Shifting the table puts the stress in the first half of its rows. */
            row stress[D];
            if (graded)
                COPY(stress, self.stress[i], D);
            else
                apply_hooke(hooke + D, self.gradient[i], stress);
            UNROLL_MODES
            for (int j = higher; j < count; j++, factor += D) {
                UNROLL
                for (int a = 0; a < D; a++)
                    forces[j] = add(forces[j], factor[a], stress[a]);
            }
        }
    UNROLL_MODES
    for (int64_t j = 0; j < count; j++) {
        add_pair(sum + j * D, scale * (pair){entry(&forces[j], 0), entry(&forces[j], 1)});
        if (D == 3)
            sum[j * D + 2] += scale * entry(&forces[j], 2);
    }
}

/* One cell of a facet. */
typedef struct side {
    cell state;
    int degree;
    double normal[D];
} side;

/* traces += T (u, stress normal), where `top` is at least the cell's degree. Returns T's end. */
SPECIALISED const double *add_traces(bool flat, int top, const side *self, const double *factor,
                                     row *traces) {
    UNROLL
    for (int k = 0; k <= top; k++) {
        if (k > self->degree)
            break;
        const int height = dgi_trace_height(D, flat, k);
        for (int j = dgi_mode_count(D, k - 1); j < dgi_mode_count(D, k); j++, factor += height) {
            row mode = self->state.u[j];
            if (k < self->degree) {
                UNROLL
                for (int a = 0; a < D; a++)
                    mode = add(mode, self->normal[a], self->state.stress[j][a]);
            }
            UNROLL
            for (int i = 0; i < height; i++) {
                if (i % 8 == 0)
                    __builtin_prefetch(factor + i + DGI_PREFETCH_DISTANCE);
                traces[i] = add(traces[i], factor[i], mode);
            }
        }
    }
    return factor;
}

/* The transpose of add_traces(). */
SPECIALISED void lift(bool flat, int top, const side *self, const double *factor,
                      const row *fluxes) {
    UNROLL
    for (int k = 0; k <= top; k++) {
        if (k > self->degree)
            break;
        const int height = dgi_trace_height(D, flat, k);
        for (int j = dgi_mode_count(D, k - 1); j < dgi_mode_count(D, k); j++, factor += height) {
            row mode = {0};
            UNROLL
            for (int i = 0; i < height; i++)
                mode = add(mode, factor[i], fluxes[i]);
            self->state.forces[j] = add(self->state.forces[j], 1, mode);
            if (k < self->degree) {
                UNROLL
                for (int a = 0; a < D; a++)
                    self->state.gradient[j][a] =
                        add(self->state.gradient[j][a], self->normal[a], mode);
            }
        }
    }
}

SPECIALISED side side_of(const dgi_modal_step *step, int64_t which, const double *facet,
                         double *slot) {
    side result = {cell_at(slot, step->degrees[which]), step->degrees[which], {0}};
    UNROLL
    for (int a = 0; a < D; a++)
        result.normal[a] = facet[(2 * (int64_t)WIDTH + which) * D + a];
    return result;
}

/* Returns the facet's end. */
SPECIALISED const double *cross_facet(bool flat, int top, const dgi_modal_step *step,
                                      const double *facet, const channel *pass) {
    facet += (int64_t)(step->channels - 1) * dgi_flux_size(D);
    const double *const flux_rows = facet - (int64_t)pass->index * dgi_flux_size(D);
    double *const *const slots = pass->slots;
    const int height = dgi_trace_height(D, flat, top), sides = step->degrees[1] > 0 ? 2 : 1;
    const double *starts[3] = {facet + dgi_facet_header_size(D)};
    prefetch(flux_rows + DGI_PREFETCH_DISTANCE, dgi_facet_header_size(D));
    row traces[MAX_HEIGHT];
    UNROLL
    for (int i = 0; i < height; i++)
        traces[i] = (row){0};
    for (int which = 0; which < sides; which++) {
        const side self = side_of(step, which, facet, slots[which]);
        starts[which + 1] = add_traces(flat, top, &self, starts[which], traces);
    }
    UNROLL
    for (int i = 0; i < height; i++) {
        row flux = {0};
        UNROLL
        for (int c = 0; c < 2 * D; c++)
            flux = add(flux, entry(&traces[i], c), load_row(flux_rows + (int64_t)c * WIDTH));
        traces[i] = flux;
    }
    for (int which = 0; which < sides; which++) {
        const side self = side_of(step, which, facet, slots[which]);
        if (step->owned[which])
            lift(flat, top, &self, starts[which], traces);
    }
    return starts[sides];
}

SPECIALISED void run_step(int top, const dgi_modal_step *step, const dgi_sweep *sweep,
                          const channel *pass) {
    if (step->action == DGI_FLAT) {
        cross_facet(true, top, step, step->factors, pass);
        return;
    }
    const double *const hooke = step->hooke + pass->index * dgi_hooke_size(D, step->law, top);
    if (step->action == DGI_OPEN)
        open_cell(top, step, hooke, pass->u, cell_at(pass->slots[0], top));
    else
        close_cell(top, step, hooke, cell_at(pass->slots[0], top), pass->scale,
                   sweep->sum + step->node * D);
}

static void cross_points(int top, const dgi_modal_step *step, const channel *pass) {
    const double *facet = step->factors;
    for (int q = 0; q < step->facet_count; q++)
        facet = cross_facet(false, top, step, facet, pass);
}

/* At low degrees the loops unroll, and the modes stay in registers. */
static void dispatch(const dgi_modal_step *step, const dgi_sweep *sweep, const channel *pass) {
    const int top = (int)dgi_max(step->degrees[0], step->degrees[1]);
    if (step->action == DGI_POINTS)
        cross_points(top, step, pass);
    else if (top == 1)
        run_step(1, step, sweep, pass);
    else if (top == 2)
        run_step(2, step, sweep, pass);
    else if (top == 3)
        run_step(3, step, sweep, pass);
    else if (top == 4 && (D == 2 || step->action == DGI_FLAT))
        run_step(4, step, sweep, pass);
    else if (top == 5 && D == 2)
        run_step(5, step, sweep, pass);
    else
        run_step(top, step, sweep, pass);
}

static void run_memory_channels(const dgi_modal_step *step, const dgi_sweep *sweep, channel pass,
                                int64_t slot_size) {
    double field[MAX_MODES * D];
    const double *const u = pass.u;
    const int count = step->action == DGI_OPEN ? dgi_mode_count(D, step->degrees[0]) * D : 0;
    pass.u = field;
    pass.scale = -sweep->scale;
    for (pass.index = 1; pass.index < step->channels; pass.index++) {
        const double *const memory = sweep->memory->fields[pass.index - 1] + step->node * D;
        for (int i = 0; i < count; i++)
            field[i] = sweep->memory->shares[pass.index - 1] * u[i] + memory[i];
        pass.slots[0] += slot_size;
        pass.slots[1] += slot_size;
        dispatch(step, sweep, &pass);
    }
}

/* Fetches what lies outside the stream of factors. */
SPECIALISED void prepare(const dgi_modal_step *step, const dgi_sweep *sweep) {
    const int count = dgi_mode_count(D, step->degrees[0]);
    if (step->stray_size > 0)
        prefetch(step->factors, step->stray_size);
    if (step->action == DGI_OPEN && step->law == DGI_GRADED_LAME)
        prefetch(step->hooke, (int)dgi_hooke_size(D, DGI_GRADED_LAME, step->degrees[0]));
    if (step->action == DGI_OPEN)
        prefetch(sweep->u + step->node * D, count * D);
    if (step->action == DGI_OPEN && step->channels > 1 && sweep->memory != NULL)
        for (int k = 0; k < sweep->memory->count; k++)
            prefetch(sweep->memory->fields[k] + step->node * D, count * D);
    if (step->action == DGI_CLOSE)
        prefetch(sweep->sum + step->node * D, count * D);
    if (step->action == DGI_CLOSE && step->owned[0] && sweep->update != NULL)
        prefetch(sweep->update->factors[0] + step->node, count);
}

static bool run_steps(const dgi_modal_step *step, const dgi_modal_step *end, const dgi_sweep *sweep,
                      double *workspace, int64_t slot_size) {
    enum { STEPS_AHEAD = 4 };
    bool finite = true;
    for (; step < end; step++) {
        if (end - step > STEPS_AHEAD)
            prepare(step + STEPS_AHEAD, sweep);
        const channel pass = {
            0,
            sweep->u + step->node * D,
            sweep->scale,
            {workspace + step->slots[0] * slot_size, workspace + step->slots[1] * slot_size}};
        dispatch(step, sweep, &pass);
        if (step->channels > 1 && sweep->memory != NULL)
            run_memory_channels(step, sweep, pass, slot_size);
        if (step->action == DGI_CLOSE && step->owned[0] && sweep->update != NULL)
            finite &= sweep->update->run(sweep, D, step->node,
                                         step->node + dgi_mode_count(D, step->degrees[0]));
    }
    return finite;
}

#endif
