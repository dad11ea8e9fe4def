/* METIS seeds and draws from rand(), and catches SIGABRT and SIGTERM to unwind from its errors.
 * Both belong to the host program, so every call that can reach METIS, also through CHOLMOD or
 * UMFPACK, stands between these two. Such calls take turns across contexts. */
#ifndef DGI_METIS_GUARD_H
#define DGI_METIS_GUARD_H

void dgi_metis_enter(void);
void dgi_metis_leave(void);

#endif
