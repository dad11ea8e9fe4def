/* A team of ranks that cannot hang on one that has failed.
 *
 * Every collective operation begins with a roll call: a sum of two numbers, one of which counts the
 * ranks that have failed. Such a rank goes straight to the next roll call. While it waits there, it
 * answers each message of an exchange with a refusal, which sends that neighbour to the roll call
 * too. So the news spreads, every message finds its match, and a healthy step pays nothing. */
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/team_hook.h"
#include "dgelastic_mpi.h"

enum { TAG_DATA = 1, TAG_REFUSAL = 2, LONGEST_MESSAGE = 1 << 26 };

typedef struct team {
    dgi_team base;
    MPI_Comm communicator;
    int link_count;        /* of the exchange under way */
    MPI_Request *requests; /* its receives, then its sends */
    MPI_Status *statuses;
} team;

static void refuse_a_message(const team *self) {
    int waiting = 0, count = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, TAG_DATA, self->communicator, &waiting, &status);
    if (!waiting)
        return;
    MPI_Get_count(&status, MPI_DOUBLE, &count);
    double *const unread = malloc(((size_t)count + 1) * sizeof *unread);
    /* Without room the message is truncated, which ends the job. */
    MPI_Recv(unread, unread != NULL ? count : 0, MPI_DOUBLE, status.MPI_SOURCE, TAG_DATA,
             self->communicator, MPI_STATUS_IGNORE);
    MPI_Send(NULL, 0, MPI_DOUBLE, status.MPI_SOURCE, TAG_REFUSAL, self->communicator);
    free(unread);
}

/* All take the status and the message of the lowest rank that has one. */
static void share_failure(team *self) {
    dgi_team *const base = &self->base;
    int first = base->failure != DGE_OK ? base->rank : INT_MAX, status = (int)base->failure;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, self->communicator);
    MPI_Bcast(&status, 1, MPI_INT, first, self->communicator);
    MPI_Bcast(base->message, sizeof base->message, MPI_CHAR, first, self->communicator);
    base->failure = (dge_status)status;
}

/* `sum` may be NULL. A rank is `stopped` if it has failed, or been refused. */
static dge_status call_roll(team *self, bool stopped, double *sum) {
    double numbers[2] = {stopped, sum != NULL ? *sum : 0};
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, numbers, 2, MPI_DOUBLE, MPI_SUM, self->communicator, &request);
    for (int done = !stopped; !done; MPI_Test(&request, &done, MPI_STATUS_IGNORE))
        refuse_a_message(self);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (numbers[0] > 0)
        share_failure(self);
    else if (sum != NULL)
        *sum = numbers[1];
    return self->base.failure;
}

static bool are_all_well(team *self, double *sum) {
    return self->base.failure == DGE_OK && call_roll(self, false, sum) == DGE_OK;
}

static int piece_length(int64_t first, int64_t count) {
    return (int)(count - first < LONGEST_MESSAGE ? count - first : LONGEST_MESSAGE);
}

static dge_status reduce(dgi_team *base, int sum, int64_t count, double *values) {
    team *const self = (team *)base;
    const bool rides_along = sum && count == 1;
    if (!are_all_well(self, rides_along ? values : NULL) || rides_along)
        return base->failure;
    for (int64_t first = 0; first < count; first += LONGEST_MESSAGE)
        MPI_Allreduce(MPI_IN_PLACE, values + first, piece_length(first, count), MPI_DOUBLE,
                      sum ? MPI_SUM : MPI_MAX, self->communicator);
    return DGE_OK;
}

static dge_status add_words(dgi_team *base, int64_t count, void *words) {
    team *const self = (team *)base;
    if (!are_all_well(self, NULL))
        return base->failure;
    for (int64_t first = 0; first < count; first += LONGEST_MESSAGE)
        MPI_Allreduce(MPI_IN_PLACE, (uint64_t *)words + first, piece_length(first, count),
                      MPI_UINT64_T, MPI_SUM, self->communicator);
    return DGE_OK;
}

static dge_status trade(dgi_team *base, const int *told, int *heard) {
    team *const self = (team *)base;
    if (are_all_well(self, NULL))
        MPI_Alltoall(told, 1, MPI_INT, heard, 1, MPI_INT, self->communicator);
    return base->failure;
}

static dge_status broadcast(dgi_team *base, int64_t count, int *values) {
    team *const self = (team *)base;
    if (!are_all_well(self, NULL))
        return base->failure;
    for (int64_t first = 0; first < count; first += LONGEST_MESSAGE)
        MPI_Bcast(values + first, piece_length(first, count), MPI_INT, 0, self->communicator);
    return DGE_OK;
}

static void begin_exchange(dgi_team *base, int count, const dgi_link *links) {
    team *const self = (team *)base;
    self->link_count = base->failure == DGE_OK ? count : 0;
    for (int i = 0; i < self->link_count; i++)
        MPI_Irecv(links[i].receive, links[i].receive_count, MPI_DOUBLE, links[i].rank, MPI_ANY_TAG,
                  self->communicator, &self->requests[i]);
    for (int i = 0; i < self->link_count; i++)
        MPI_Isend(links[i].send, links[i].send_count, MPI_DOUBLE, links[i].rank, TAG_DATA,
                  self->communicator, &self->requests[count + i]);
}

static dge_status end_exchange(dgi_team *base) {
    team *const self = (team *)base;
    MPI_Waitall(2 * self->link_count, self->requests, self->statuses);
    bool refused = false;
    for (int i = 0; i < self->link_count; i++)
        refused |= self->statuses[i].MPI_TAG == TAG_REFUSAL;
    self->link_count = 0;
    return refused ? call_roll(self, true, NULL) : base->failure;
}

static void fail(dgi_team *base, dge_status status, const char *message) {
    if (base->failure != DGE_OK)
        return;
    base->failure = status;
    (void)snprintf(base->message, sizeof base->message, "%s", message);
    (void)call_roll((team *)base, true, NULL);
}

static void free_team(team *self) {
    if (self != NULL) {
        free(self->requests);
        free(self->statuses);
    }
    free(self);
}

static bool is_running(void) {
    int started = 0, finished = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    return started && !finished;
}

/* To the ranks that are still at work, leaving is a failure. */
static void destroy(dgi_team *base, const char *last_error) {
    team *const self = (team *)base;
    if (is_running()) {
        char message[sizeof base->message];
        (void)snprintf(message, sizeof message, "rank %d has destroyed its context%s%s", base->rank,
                       *last_error != '\0' ? ", after this error: " : "", last_error);
        fail(base, DGE_ERROR_CANCELLED, message);
        MPI_Comm_free(&self->communicator);
    }
    free_team(self);
}

static team *allocate_team(MPI_Comm communicator) {
    team *const self = calloc(1, sizeof *self);
    if (self == NULL)
        return NULL;
    self->base = (dgi_team){.reduce = reduce,
                            .add_words = add_words,
                            .trade = trade,
                            .broadcast = broadcast,
                            .begin_exchange = begin_exchange,
                            .end_exchange = end_exchange,
                            .fail = fail,
                            .destroy = destroy};
    self->communicator = communicator;
    MPI_Comm_rank(communicator, &self->base.rank);
    MPI_Comm_size(communicator, &self->base.size);
    self->requests = calloc(2 * (size_t)self->base.size, sizeof(MPI_Request));
    self->statuses = calloc(2 * (size_t)self->base.size, sizeof(MPI_Status));
    if (self->requests != NULL && self->statuses != NULL)
        return self;
    free_team(self);
    return NULL;
}

static dge_status create_shared(MPI_Comm communicator, dge_context **context) {
    MPI_Comm own = MPI_COMM_NULL;
    if (MPI_Comm_dup(communicator, &own) != MPI_SUCCESS)
        return DGE_ERROR_INPUT;
    MPI_Comm_set_errhandler(own, MPI_ERRORS_ARE_FATAL);
    team *const self = allocate_team(own);
    dge_context *created = NULL;
    int status = (int)(self != NULL ? dge_context_create(&created) : DGE_ERROR_MEMORY);
    MPI_Allreduce(MPI_IN_PLACE, &status, 1, MPI_INT, MPI_MAX, own);
    if (status == DGE_OK && self != NULL)
        status = (int)dge_private_attach_team(created, DGE_VERSION, &self->base);
    if (status == DGE_OK) {
        *context = created;
        return DGE_OK; // NOLINT(clang-analyzer-unix.Malloc): the context has the team
    }
    dge_context_destroy(created);
    free_team(self);
    MPI_Comm_free(&own);
    return (dge_status)status;
}

dge_status dge_context_create_mpi(MPI_Comm communicator, dge_context **context) {
    int between_groups = 0, size = 0, threading = 0;
    if (context == NULL || !is_running() || communicator == MPI_COMM_NULL ||
        MPI_Comm_test_inter(communicator, &between_groups) != MPI_SUCCESS || between_groups)
        return DGE_ERROR_INPUT;
    MPI_Comm_size(communicator, &size);
    MPI_Query_thread(&threading);
    const dge_status status =
        size == 1 ? dge_context_create(context) : create_shared(communicator, context);
    return status == DGE_OK && threading < MPI_THREAD_FUNNELED
               ? dge_context_set_thread_count(*context, 1)
               : status;
}

dge_status dge_context_create_mpi_fortran(int communicator, dge_context **context) {
    return is_running() ? dge_context_create_mpi(MPI_Comm_f2c((MPI_Fint)communicator), context)
                        : DGE_ERROR_INPUT;
}
