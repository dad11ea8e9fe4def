#include "papers/stability/stability.h"

static const experiment experiments[] = {
    {"convergence", "SIP against continuous spectral elements in 3D (figure 1, table 1)",
     stability_convergence},
    {"velocity-penalty", "NIP with and without it, against the time step (figures 2, 3)",
     stability_velocity_penalty},
    {"energy-history", "the energy norm of SIP in a free oscillation (figure 4)",
     stability_energy_history},
    {"stress-convergence", "errors of FDG, LDG and ALT against h", stability_stress_convergence},
    {"conservation", "the discrete energy of SIP, FDG, LDG and ALT", stability_conservation},
};

const paper stability_paper = {"stability", "the stability of a family of DG fluxes", experiments,
                               LENGTH(experiments)};
