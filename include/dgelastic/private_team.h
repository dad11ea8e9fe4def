/* Not part of the API. This is how libdgelastic_mpi lends a context its communicator, and it may
 * change in any release: both libraries must be of the same one. */
#ifndef DGELASTIC_PRIVATE_TEAM_H
#define DGELASTIC_PRIVATE_TEAM_H

#include "base.h"

DGE_BEGIN

/* One message each way. The other rank has the same link, with the counts swapped. */
typedef struct dge_private_link {
    int rank, send_count, receive_count;
    double *send, *receive;
} dge_private_link;

/* Every operation is collective. Once a rank has called fail(), they all return its status, on
 * every rank, and never wait. */
typedef struct dge_private_team dge_private_team;
struct dge_private_team {
    int rank, size;
    dge_status failure;
    char message[2048];

    /* In place: the sums, or else the maxima. */
    dge_status (*reduce)(dge_private_team *self, int sum, int64_t count, double *values);
    /* Rank r is told told[r], and what it tells goes to heard[r]. */
    dge_status (*trade)(dge_private_team *self, const int *told, int *heard);
    /* From rank 0. */
    dge_status (*broadcast)(dge_private_team *self, int64_t count, int *values);

    /* No other operation may come between these two. */
    void (*begin_exchange)(dge_private_team *self, int count, const dge_private_link *links);
    dge_status (*end_exchange)(dge_private_team *self);

    void (*fail)(dge_private_team *self, dge_status status, const char *message);
    void (*destroy)(dge_private_team *self, const char *last_error);
};

/* On success the context owns the team. `version` is the caller's DGE_VERSION. */
DGE_API dge_status dge_private_attach_team(dge_context *context, const char *version,
                                           dge_private_team *team);

DGE_END

#endif
