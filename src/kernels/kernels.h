/* The hot loops, compiled once for each instruction set. choice.pyx chooses among them at run time.
 * Every double here holds a whole number below 2^53 or infinity, so all sets give the same results. */
#ifndef TWT_KERNELS_H
#define TWT_KERNELS_H

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#define TWT_CHUNK 32 /* times that one turn of `sweep` labels */
#define TWT_TAGS 256
#define TWT_CELL 16  /* ticks in a cell of the family graph */
#define TWT_LANES 8  /* doubles in a vector, and bits in a byte of an arc row */

/* The kernels know a cost only as two lines in time: the first up to and including `turn`, then the second. */
typedef struct { double slope[2], base[2], turn, first, last; int64_t length; } twt_step;
typedef struct { int64_t slope[2], base[2], turn; } twt_bend;
typedef struct { double slope[2][TWT_LANES], base[2][TWT_LANES], turn[TWT_LANES]; } twt_octet;

/* The nodes that end at one time (lanes), those that start at it (rows), and a bit for each pair. */
typedef struct { int32_t time, lane, row; int64_t bits; } twt_stage;

typedef struct {
    twt_stage *stages;
    int32_t *job, *row_node;
    uint8_t *bits;
    double *cost, *head, *tail;
} twt_network;

/* Labels by job and time, for paths with setups. Each is a cost times TWT_TAGS, plus its own job. */
typedef struct { double *best, *second; uint8_t *next; int32_t *offsets; int jobs, words, width; } twt_lattice;

/* The family graph: cells of one unit's nodes at 16 ticks, and arcs that shift those lanes onto other labels. */
typedef struct { int32_t place; uint16_t lanes, unit; } twt_arc;
typedef struct { int32_t place, arc; uint16_t lanes, unit; } twt_cell;
typedef struct { int32_t first, inner, last, rounds; } twt_chunk;

typedef struct {
    twt_chunk *chunks;
    twt_cell *cells;
    twt_arc *arcs;
    double *charges, *heads, *tails;
    const twt_step *steps;
    int jobs, waiting;
    double tick;
} twt_cells;

enum { TWT_LATENESS, TWT_WEIGHT, TWT_EARLINESS, TWT_FEE, TWT_END, TWT_LOST, TWT_COLUMNS };

/* One kind of machine's trellis: a row of labels by tick for each job, and for each family. */
typedef struct { double due, slope[2], base[2], rest; int32_t back, step, spread, first, last, soonest, released; } twt_task;
typedef struct { double cost, rest; int32_t step, family; } twt_change;
typedef struct { int32_t starts, forks, endings; } twt_program;
typedef struct { int32_t tree, job, lanes; } twt_fork;
typedef struct { int32_t job, tree; } twt_ending;

static inline int32_t *twt_starts_of(const twt_program *p) { return (int32_t *)(p + 1); }
static inline twt_fork *twt_forks_of(const twt_program *p) { return (twt_fork *)(twt_starts_of(p) + p->starts); }
static inline twt_ending *twt_endings_of(const twt_program *p) { return (twt_ending *)(twt_forks_of(p) + p->forks); }

typedef struct {
    twt_task *jobs;
    twt_change *changes;
    int32_t *borders, *first_change, *programs, *code;
    double *paid, *rates, *times, *stops, *tails, *starts, *entries, *waits, *trees;
    int64_t stride;
    int families, rounds;
    double tick;
} twt_trellis;

/* A sequence, a column for each fact about its places; and what the moves between two places change. */
typedef struct { int64_t *length, *due, *slope[2], *jump[2], *end, *cost, *slopes, *pulled; } twt_places;
typedef struct { int64_t to_front, to_back, swap, swap_bound; int source; } twt_moves;

typedef struct {
    const int64_t *paid, *rates;
} twt_prices;

typedef struct {
    int64_t cost, slope, length, tick;
    const int64_t *before[2];
    twt_prices machine, tool;
} twt_ends;

typedef struct {
    void (*sweep)(double *, int64_t, int64_t, const twt_step *, int, int, int, int);
    void (*tails)(const twt_network *, const double *, int, int);
    void (*heads)(const twt_network *, const double *, int, int);
    void (*cut)(const twt_network *, const double *, int, int, double);
    void (*minima)(double *, const uint8_t *, const double *, int, int);
    void (*extract)(uint8_t *, int, const uint8_t *, const int32_t *, int, int, const uint64_t *, int);
    int64_t (*scan)(const int64_t *, const int64_t *, const int64_t *, int64_t, const twt_bend *, int64_t,
                    int64_t *);
    void (*queue)(int64_t *, const uint64_t *, int, const int *, const int64_t *, const int64_t *, int);
    void (*merge)(uint8_t *, const uint8_t *, uint8_t, int);
    void (*scatter)(uint8_t *, const uint8_t *, int, uint64_t, const double *, double, double);
    uint8_t (*largest)(const uint8_t *, const uint8_t *, int);
    void (*lift)(uint8_t *, const uint8_t *, const uint8_t *, int);
    uint8_t (*join)(uint8_t *, const uint8_t *, const uint8_t *, int);
    void (*gather)(const twt_lattice *, int, int64_t, const uint64_t *, double *);
    void (*settle)(const twt_lattice *, int64_t, const double *, const double *, double);
    void (*sift)(const twt_lattice *, int, int64_t, uint64_t *, const double *, double);
    void (*pull)(const twt_cells *, int, int);
    void (*push)(const twt_cells *, int, int);
    void (*thin)(const twt_cells *, int, double);
    float (*shifted)(const float *, int64_t, int, float, int, float, const int64_t *, const int64_t *);
    uint64_t (*select)(const double *, double);
    uint64_t (*select_sums)(const double *, const double *, double);
    void (*charge)(double *, const twt_octet *, int, double);
    int (*screen)(const twt_places *, int, int, twt_moves *);
    void (*unroll)(const twt_trellis *, int, int);
    void (*price_ends)(int64_t *, const twt_ends *, int64_t);
    void (*least_so_far)(int64_t *, const int64_t *, int64_t, int64_t);
} twt_kernels;

enum { TWT_PORTABLE, TWT_NEON, TWT_AVX2, TWT_AVX512 };

/* The kernels of one of those levels; NULL where this processor lacks them. */
const twt_kernels *twt_kernels_at(int level);

#define twt_lowest_bit __builtin_ctzll
#define twt_highest_bit(word) (63 - __builtin_clzll(word))
#define twt_count_bits __builtin_popcountll

/* A whole cost that is not negative, in whole steps of a unit up to 2^40: rounded down, and at most 255.
 * The half keeps the quotient 2^-41 or more from a whole number, and the product is within 2^-44 of it. */
static inline int twt_steps(double cost, double per_unit) {
    double steps = (cost + 0.5) * per_unit;
    return steps < 255 ? (int)steps : 255;
}

/* Eight bytes of a bit row, first byte lowest. */
static inline uint64_t twt_load_bits(const uint8_t *from) {
    uint64_t word;
    memcpy(&word, from, 8);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

static inline void twt_store_bits(uint8_t *to, uint64_t word) {
    word = twt_load_bits((const uint8_t *)&word);
    memcpy(to, &word, 8);
}

#endif
