/* Saving the handlers and putting them back is not enough: meanwhile any other thread, even one of
 * BLAS, could take a signal into METIS's handler, or draw from the generator. So for the length of
 * a call, METIS's own calls of the C library go to the stand-ins here. */
#include "linalg/metis_guard.h"

#include <cholmod.h>
#include <metis.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

#include "base/imports.h"
#include "base/pool.h"

typedef void (*signal_handler)(int);

enum { RAND, SRAND, RAISE, SIGNAL, SYSV_SIGNAL, FUNCTION_COUNT, MAX_SLOTS = 4 * FUNCTION_COUNT };
enum { LONG_LAG = 31, SHORT_LAG = 3 };

static const int trapped_signals[] = {SIGABRT, SIGTERM};

/* All of this belongs to the thread that holds the lock. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    bool searched;
    int slot_count, redirected_count;
    dgi_import slots[MAX_SLOTS];
    dgi_any_function swapped_out[MAX_SLOTS];
    bool reaches_metis;

    uint32_t history[LONG_LAG];
    int oldest;
    signal_handler handlers[NSIG];

    sigset_t host_mask;
    struct sigaction host_actions[LENGTH(trapped_signals)];
    char *host_generator;
    int32_t generator[LONG_LAG + 1];
} guard;

/* Another thread of the host may be in METIS for ends of its own, and gets the real functions. */
static _Thread_local bool inside;
static dgi_any_function real[FUNCTION_COUNT];

/* The lagged Fibonacci sequence of glibc's rand(). Stored checkpoints rely on the agglomerates
 * that METIS makes from it. */
static int private_rand(void) {
    if (!inside)
        return ((int (*)(void))real[RAND])();
    const int at = guard.oldest;
    guard.oldest = (at + 1) % LONG_LAG;
    guard.history[at] += guard.history[(at + LONG_LAG - SHORT_LAG) % LONG_LAG];
    return (int)(guard.history[at] >> 1U);
}

static void private_srand(unsigned seed) {
    if (!inside) {
        ((void (*)(unsigned))real[SRAND])(seed);
        return;
    }
    int64_t word = seed != 0 ? (int32_t)seed : 1;
    for (int i = 0; i < LONG_LAG; i++) {
        guard.history[i] = (uint32_t)word;
        word = (word * 16807 % INT32_MAX + INT32_MAX) % INT32_MAX;
    }
    guard.oldest = SHORT_LAG;
    for (int i = 0; i < 10 * LONG_LAG; i++)
        (void)private_rand();
}

/* METIS raises a signal when it runs out of memory, and its handler jumps back to its entry. */
static int private_raise(int number) {
    const signal_handler handler = inside ? guard.handlers[number] : SIG_DFL;
    if (handler == SIG_DFL)
        return ((int (*)(int))real[RAISE])(number);
    if (handler != SIG_IGN)
        handler(number);
    return 0;
}

static signal_handler set_handler(int function, int number, signal_handler handler) {
    if (!inside)
        return ((signal_handler(*)(int, signal_handler))real[function])(number, handler);
    const signal_handler previous = guard.handlers[number];
    guard.handlers[number] = handler;
    return previous;
}

static signal_handler private_signal(int number, signal_handler handler) {
    return set_handler(SIGNAL, number, handler);
}

static signal_handler private_sysv_signal(int number, signal_handler handler) {
    return set_handler(SYSV_SIGNAL, number, handler);
}

/* Returns how many slots it adds. */
static int find_slots(dgi_any_function member) {
    static const struct {
        const char *name;
        dgi_any_function function;
    } stand_ins[FUNCTION_COUNT] = {
        [RAND] = {"rand", (dgi_any_function)private_rand},
        [SRAND] = {"srand", (dgi_any_function)private_srand},
        [RAISE] = {"raise", (dgi_any_function)private_raise},
        [SIGNAL] = {"signal", (dgi_any_function)private_signal},
        [SYSV_SIGNAL] = {"__sysv_signal", (dgi_any_function)private_sysv_signal}};
    const int first = guard.slot_count;
    for (int f = 0; f < FUNCTION_COUNT; f++) {
        int count = dgi_find_imports(member, stand_ins[f].name, MAX_SLOTS - guard.slot_count,
                                     guard.slots + guard.slot_count);
        if (count > 0)
            real[f] = dgi_find_function(stand_ins[f].name);
        for (; count > 0; count--)
            guard.swapped_out[guard.slot_count++] = stand_ins[f].function;
    }
    return guard.slot_count - first;
}

/* Backwards, since a slot is listed twice if one file holds both METIS and CHOLMOD. */
static void restore_slots(void) {
    while (guard.redirected_count > 0) {
        const int i = --guard.redirected_count;
        (void)dgi_swap_import(&guard.slots[i], &guard.swapped_out[i]);
    }
}

static void redirect_slots(void) {
    for (int i = 0; i < guard.slot_count; i++, guard.redirected_count++)
        if (!dgi_swap_import(&guard.slots[i], &guard.swapped_out[i])) {
            restore_slots();
            return;
        }
}

/* Where there are no slots, this is what can be done. It keeps SIGTERM from this thread alone. */
static void save_host_state(void) {
    sigset_t held;
    (void)sigemptyset(&held);
    (void)sigaddset(&held, SIGTERM);
    (void)pthread_sigmask(SIG_BLOCK, &held, &guard.host_mask);
    for (int i = 0; i < LENGTH(trapped_signals); i++)
        (void)sigaction(trapped_signals[i], NULL, &guard.host_actions[i]);
    guard.host_generator = initstate(1, (char *)guard.generator, sizeof guard.generator);
}

static void restore_host_state(void) {
    (void)setstate(guard.host_generator);
    for (int i = 0; i < LENGTH(trapped_signals); i++)
        (void)sigaction(trapped_signals[i], &guard.host_actions[i], NULL);
    (void)pthread_sigmask(SIG_SETMASK, &guard.host_mask, NULL);
}

static bool is_redirected(void) {
    return guard.reaches_metis && guard.redirected_count > 0;
}

void dgi_metis_enter(void) {
    (void)pthread_mutex_lock(&lock);
    if (!guard.searched) {
        guard.reaches_metis = find_slots((dgi_any_function)METIS_PartGraphRecursive) > 0;
        (void)find_slots((dgi_any_function)cholmod_l_analyze); /* SuiteSparse 7 has a copy */
        guard.searched = true;
    }
    inside = true;
    redirect_slots();
    if (!is_redirected())
        save_host_state();
}

void dgi_metis_leave(void) {
    if (!is_redirected())
        restore_host_state();
    restore_slots();
    inside = false;
    (void)pthread_mutex_unlock(&lock);
}
