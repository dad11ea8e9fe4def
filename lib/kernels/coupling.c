#include "kernels/coupling.h"

dgi_matrix3 dgi_penalty_matrix(const dgi_coupling *coupling, int64_t face,
                               const dgi_penalty *penalty, const double normal[3]) {
    const dge_mesh *const mesh = coupling->space->mesh;
    const int d = dgi_dimension(mesh->dimension);
    dgi_matrix3 sum = {0};
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++)
            sum.at[i][j] =
                penalty->normal * normal[i] * normal[j] + (i == j ? penalty->identity : 0);
    for (int side = 0; side < 2; side++) {
        if (penalty->stiffness[side] == 0)
            continue;
        const dgi_matrix3 acoustic = dgi_contract_stiffness(
            dgi_moduli_of(coupling, mesh->faces[face].cells[side]), normal, normal);
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++)
                sum.at[i][j] += penalty->stiffness[side] * acoustic.at[i][j];
    }
    return sum;
}
