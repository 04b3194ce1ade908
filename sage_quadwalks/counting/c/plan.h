/* What _layout.py tells the sweep, and the geometry that follows from it.
 *
 * A level holds the number of walks of one length at each point (x, y, z). A row has fixed x
 * and y, and a plane has fixed x. A cell is `lanes` words, one for each modulus.
 * Every field is a 64-bit integer, so that Python writes these structures as flat arrays.
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

typedef int64_t i64;

/* Bytes in the unit of work, a cache line, and in the largest cell. */
#define BLOCK 64
#define WIDEST 256
/* The most rows that one loop adds. */
#define FEW 6
#define INLINE static inline __attribute__((always_inline))
/* Keeps a loop of two or three turns from being vectorised, which would slow it down. */
#define SCALAR(value) __asm__("" : "+r"(value))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

/* Twice a coordinate, or minus twice it, is at most constant + n*rate - x*per_x - y*per_y. */
typedef struct {
    i64 constant, rate, per_x, per_y;
} Bound;

/* The source of a step lies `shift` cells along its row, or one more from the phase `carry` on.
 * It is the term number `place`: first come the terms of the groups, then of the partial sums. */
typedef struct {
    i64 dx, dy, shift, carry, place;
} Step;

/* A term that is a partial sum, `shift` cells along. */
typedef struct {
    i64 partial, shift, place;
} Reuse;

/* The sum of `count` terms, which is needed up to `reach` bytes on each side of a row.
 * If `nested`, it is a pair, and the next sum has the same reach and is one term plus this pair. */
typedef struct {
    i64 first, count, reach, nested;
} Partial;

/* A step at one front of a pass: the bytes to the row that it comes from, and on to the data. */
typedef struct {
    i64 row, data, dx, carry, place;
} Source;

/* The terms before `end` that no earlier group has. They share a weight, which may be 1. */
typedef struct {
    i64 end, weighted;
} Group;

/* Adds the cells of a box to the results, or to the faces that feed another programme. */
typedef struct {
    i64 low[3], high[3];
    i64 stride[3], level_stride, offset; /* where a point goes, in cells */
    i64 table[3];                        /* the word where an axis's factors start, or -1 */
    i64 first_level, to_faces;
    i64 diagonal; /* 0, or the dimension if only points with equal coordinates count */
    i64 strict;   /* only points with z < x count: this tap reads for their mirror images */
} Tap;

typedef struct {
    i64 word_bytes, lanes;
    i64 low[3], high[3], start[3];
    i64 drift[3], lattice[3][3]; /* level n lies in start + n*drift + the triangular lattice */
    i64 mirrored, spread;        /* only z <= x is kept; a step changes x - z by at most spread */
    i64 grid, columns;           /* the first cell of the grid, and the cells in a row */
    i64 face;                    /* the first cell of the faces to subtract, or -1 */
    i64 depth;                   /* levels in one pass over the grid */
    i64 back, ring;              /* the largest fall of x, and the planes kept of each level */
    i64 side;                    /* empty rows on each side of a plane of a ring */
    i64 margin, row_bytes;       /* bytes of zeros before a row of a ring, and in all of it */
    i64 thread_bytes;
    i64 lazy;     /* k if the moduli are just below 2^k and a whole sum fits in a word, or else 0 */
    i64 periodic; /* whether the lattice misses any points */
    i64 bound_index[7]; /* where the lower and the upper bounds of each axis start */
    i64 steps, terms, partials, groups, taps;
} Plan;

/* The head of a row in a ring. It is zero outside the bytes from `low` to `high`. */
typedef struct {
    i64 stamp, low, high;
} Row;

/* The cells of a row from `first` to `last`. Cell c has z = origin + c*lattice[2][2]. */
typedef struct {
    i64 first, last, origin;
} Span;

typedef struct {
    _Alignas(BLOCK) _Atomic i64 plane;
} Progress;

/* One call of the sweep: the levels from `begin` to `end`, in passes that threads claim. */
typedef struct Job {
    const Plan *plan;
    const Bound *bounds;
    const Step *steps;
    const Reuse *reuses;
    const Partial *partials;
    const Group *groups;
    const Tap *taps;
    const char *constants; /* patterns: moduli, seed, a weight and its quotient a group; tables */
    char *grids, *faces, *results;
    i64 begin, end;
    void (*pass)(struct Job *, char *, i64, int);
    void (*poll)(struct Job *);
    void *caller;
    Progress *stored; /* for each pass, the last plane that it has put back in the grid */
    _Atomic i64 claimed, blocks, stop;
} Job;

INLINE i64 floor_div(i64 a, i64 b)
{
    /* The usual periods need no division. */
    if (b <= 2)
        return a >> (b - 1);
    return b == 3 ? a / 3 - (a % 3 < 0) : a / b - (a % b < 0);
}

INLINE i64 extent(const Plan *plan, int axis) { return plan->high[axis] - plan->low[axis] + 1; }

/* Bytes after which the moduli repeat along a row: the size of each constant. */
INLINE i64 pattern(const Plan *plan) { return MAX(BLOCK, plan->lanes * plan->word_bytes); }

/* Names the plane x of level n, and is never 0. */
INLINE i64 stamp(const Plan *plan, i64 n, i64 x) { return ((n + 2) << 32) + x - plan->low[0]; }

/* The first plane past x that meets the lattice of level n. */
INLINE i64 plane_after(const Plan *plan, i64 n, i64 x)
{
    i64 first = plan->start[0] + n * plan->drift[0], gap = plan->lattice[0][0];
    return first + gap * (floor_div(x - first, gap) + 1);
}

/* The range of one coordinate on level n, given the earlier coordinates. */
INLINE void range(const Job *job, int axis, i64 n, i64 x, i64 y, i64 *low, i64 *high)
{
    const Plan *plan = job->plan;
    i64 limit[2] = {-2 * plan->low[axis], 2 * plan->high[axis]};
    for (int side = 0; side < 2; side++) {
        const i64 *index = plan->bound_index + 2 * axis + side;
        for (const Bound *b = job->bounds + index[0]; b < job->bounds + index[1]; b++) {
            i64 value = b->constant + n * b->rate - x * b->per_x - y * b->per_y;
            SCALAR(value);
            limit[side] = MIN(limit[side], value);
        }
    }
    *low = -(limit[0] >> 1);
    *high = limit[1] >> 1;
}

/* Finds the cells of a row that matter, and returns whether there are any.
 * A mirrored row goes `beyond` past the diagonal. */
INLINE int find_span(const Job *job, i64 n, i64 x, i64 y, i64 beyond, Span *span)
{
    const Plan *plan = job->plan;
    const i64(*lattice)[3] = plan->lattice;
    i64 low, high, gap = lattice[2][2];
    range(job, 2, n, x, y, &low, &high);
    if (plan->mirrored)
        high = MIN(high, x + beyond);
    if (low > high)
        return 0;
    if (!plan->periodic) {
        *span = (Span){low - plan->low[2], high - plan->low[2], plan->low[2]};
        return 1;
    }
    i64 dx = x - plan->start[0] - n * plan->drift[0], i = floor_div(dx, lattice[0][0]);
    i64 dy = y - plan->start[1] - n * plan->drift[1] - i * lattice[0][1];
    i64 j = floor_div(dy, lattice[1][1]);
    if (i * lattice[0][0] != dx || j * lattice[1][1] != dy)
        return 0;
    i64 z = plan->start[2] + n * plan->drift[2] + i * lattice[0][2] + j * lattice[1][2];
    span->origin = z - gap * floor_div(z - plan->low[2], gap);
    span->first = floor_div(low - span->origin + gap - 1, gap);
    span->last = floor_div(high - span->origin, gap);
    return span->first <= span->last;
}

/* The first byte of a row of the grid. */
INLINE char *grid_row(const Job *job, i64 x, i64 y)
{
    const Plan *plan = job->plan;
    i64 row = (x - plan->low[0]) * extent(plan, 1) + y - plan->low[1];
    return job->grids + (plan->grid + row * plan->columns) * plan->lanes * plan->word_bytes;
}

/* The first cell of a partial sum, in the scratch of a thread. */
INLINE char *partial_row(const Plan *plan, const char *scratch, i64 k)
{
    return (char *)scratch + (1 + k) * plan->row_bytes + plan->margin;
}

/* Makes a row of a ring zero outside the bytes that are about to be written. */
INLINE char *open_row(const Plan *plan, Row *row, i64 low, i64 high)
{
    char *data = (char *)row + plan->margin;
    for (i64 at = row->low; at < MIN(low, row->high); at += BLOCK)
        memset(data + at, 0, BLOCK);
    for (i64 at = MAX(high, row->low); at < row->high; at += BLOCK)
        memset(data + at, 0, BLOCK);
    row->low = low;
    row->high = high;
    return data;
}

/* Waits until the pass before this one has stored a plane. Returns 0 if the job was stopped. */
static int await_plane(Job *job, i64 pass, i64 plane, int polls)
{
    for (int tries = 0; !atomic_load_explicit(&job->stop, memory_order_relaxed); tries++) {
        if (!pass ||
            atomic_load_explicit(&job->stored[pass - 1].plane, memory_order_acquire) >= plane)
            return 1;
        if (tries > 2000) {
            nanosleep(&(struct timespec){0, 20000}, NULL);
            if (polls)
                job->poll(job);
        }
    }
    return 0;
}
