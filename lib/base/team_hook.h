/* Not part of the API. This is how libdgelastic_mpi lends a context its communicator, and it may
 * change in any release: both libraries must be of the same one. */
#ifndef DGI_TEAM_HOOK_H
#define DGI_TEAM_HOOK_H

#include "dgelastic/base.h"

/* One message each way. The other rank has the same link, with the counts swapped. */
typedef struct dgi_link {
    int rank, send_count, receive_count;
    double *send, *receive;
} dgi_link;

/* Every operation is collective. Once a rank has called fail(), they all return its status, on
 * every rank, and never wait. */
typedef struct dgi_team dgi_team;
struct dgi_team {
    int rank, size;
    dge_status failure;
    char message[2048];

    /* In place: the sums, or else the maxima. */
    dge_status (*reduce)(dgi_team *self, int sum, int64_t count, double *values);
    /* In place: the sums of 64-bit integers, which wrap round. */
    dge_status (*add_words)(dgi_team *self, int64_t count, void *words);
    /* Rank r is told told[r], and what it tells goes to heard[r]. */
    dge_status (*trade)(dgi_team *self, const int *told, int *heard);
    /* From rank 0. */
    dge_status (*broadcast)(dgi_team *self, int64_t count, int *values);

    /* No other operation may come between these two. */
    void (*begin_exchange)(dgi_team *self, int count, const dgi_link *links);
    dge_status (*end_exchange)(dgi_team *self);

    void (*fail)(dgi_team *self, dge_status status, const char *message);
    void (*destroy)(dgi_team *self, const char *last_error);
};

/* On success the context owns the team. `version` is the caller's DGE_VERSION. */
DGE_API dge_status dge_private_attach_team(dge_context *context, const char *version,
                                           dgi_team *team);

#endif
