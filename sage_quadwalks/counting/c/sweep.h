/* One pass over the grid. path.h includes this once for each instruction set and word size.
 *
 * A pass advances `depth` levels while it reads and writes the grid once. Each level keeps its
 * last few planes in a ring, which stays in the cache, and trails the level before it by `back`
 * planes. Passes follow one another through the same grid, each on its own thread.
 */
#define word JOIN(JOIN(uint, BITS), _t)
#define F(name) JOIN(NAME(name), BITS)
#define vec F(vec)
#define PER_BLOCK (BLOCK / VECTOR_BYTES)
#define CONSTANT(first) (*(const vec *)((first) + ((phase + v * VECTOR_BYTES) & (period - 1))))
#define EACH for (int v = 0; v < count; v++)

typedef word vec __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));

#if BITS == 32 && defined(MIN32)
#define MINIMUM MIN32
#elif BITS == 64 && defined(MIN64)
#define MINIMUM MIN64
#endif

/* All ones where a is negative, and 0 elsewhere. */
INLINE TARGET vec F(negative)(vec a) { return -(a >> (BITS - 1)); }

/* From [0, 2m) to [0, m). */
INLINE TARGET vec F(reduce)(vec a, vec m)
{
#ifdef MINIMUM
    return (vec)MINIMUM(a, a - m);
#else
    a -= m;
    return a + (m & F(negative)(a));
#endif
}

INLINE TARGET vec F(add)(vec a, vec b, vec m, int lazy)
{
    if (lazy)
        return a + b;
    return F(reduce)(a + b, m);
}

/* The upper halves of the products. */
INLINE TARGET vec F(upper)(vec a, vec b)
{
    typedef uint64_t wide __attribute__((vector_size(VECTOR_BYTES)));
    wide x = (wide)a, y = (wide)b;
    wide low = (wide)MUL32(x, y), high = (wide)MUL32(x >> 32, y >> 32);
#if BITS == 32
    return (vec)(low >> 32 | (high & 0xffffffff00000000));
#else
    wide left = (wide)MUL32(x >> 32, y) + (low >> 32);
    wide right = (wide)MUL32(x, y >> 32) + (left & 0xffffffff);
    return (vec)(high + (left >> 32) + (right >> 32));
#endif
}

/* Sums `count` vectors of each source, `at` bytes in. The sums stay in registers. */
INLINE TARGET void F(gather)(const Job *job, const char **sources, char *out, i64 at, int count,
                             int lazy, i64 period)
{
    const i64 phase = period == BLOCK ? 0 : at;
    const char *weight = job->constants + 2 * period;
    const Group *group = job->groups, *last = group + job->plan->groups;
    vec total[4] = {0}, sum[4], m[4];
    EACH m[v] = CONSTANT(job->constants);
    i64 k = 0;
    do {
        EACH sum[v] = ((const vec *)(sources[k] + at))[v];
        for (k++; k < group->end; k++)
            EACH sum[v] = F(add)(sum[v], ((const vec *)(sources[k] + at))[v], m[v], lazy);
        if (group->weighted && lazy)
            EACH sum[v] *= CONSTANT(weight);
        else if (group->weighted)
            EACH { /* Shoup's product: floor(2^BITS w / m) gives a quotient at most 1 short */
                vec quotient = F(upper)(sum[v], CONSTANT(weight + period));
                sum[v] = F(reduce)(sum[v] * CONSTANT(weight) - quotient * m[v], m[v]);
            }
        if (group == job->groups)
            EACH total[v] = sum[v];
        else
            EACH total[v] = F(add)(total[v], sum[v], m[v], lazy);
        weight += 2 * period;
    } while (++group < last);
    if (lazy) /* here too the quotient is at most 1 short */
        EACH total[v] = F(reduce)(total[v] - (total[v] >> lazy) * m[v], m[v]);
    EACH ((vec *)(out + at))[v] = total[v];
}

INLINE TARGET void F(gather_row)(const Job *job, const char **sources, char *out, i64 at, i64 end,
                                 int lazy, i64 period)
{
    /* The last turn overlaps the one before, which is cheaper than a loop for the rest. */
    const i64 last = end - 4 * VECTOR_BYTES;
    for (; at > last && at < end; at += BLOCK)
        F(gather)(job, sources, out, at, PER_BLOCK, lazy, period);
    for (; at < end; at += 4 * VECTOR_BYTES)
        F(gather)(job, sources, out, MIN(at, last), 4, lazy, period);
}

/* Adds up to six rows, reducing each sum. `count` is a constant, so the addresses stay in
 * registers. */
INLINE TARGET void F(add_few)(const Job *job, const char **sources, int count, char *out, i64 at,
                              i64 end, i64 period)
{
    const char *constants = job->constants, *from[FEW];
    vec moduli[PER_BLOCK];
    for (int k = 0; k < count; k++)
        from[k] = sources[k];
    memcpy(moduli, constants, BLOCK);
    for (; at < end; at += BLOCK) {
        const i64 phase = at;
        vec sums[PER_BLOCK];
#pragma GCC unroll 4
        for (int v = 0; v < PER_BLOCK; v++) {
            const vec m = period == BLOCK ? moduli[v] : CONSTANT(constants);
#define TERM(k) ((const vec *)(from[k] + at))[v]
#ifdef MINIMUM
#define PAIR(k) (count > k + 1 ? F(add)(TERM(k), TERM(k + 1), m, 0) : TERM(k))
            sums[v] = PAIR(0);
            if (count > 2)
                sums[v] = F(add)(sums[v], PAIR(2), m, 0);
            if (count > 4)
                sums[v] = F(add)(sums[v], PAIR(4), m, 0);
#undef PAIR
#else
            /* A sum that is kept in [-m, 0) takes the next term without first subtracting m. */
            sums[v] = TERM(0);
#pragma GCC unroll 6
            for (int k = 1; k < count; k++) {
                vec sum = sums[v] + TERM(k);
                if (k == 1)
                    sum -= m;
                if (k < count - 1)
                    sums[v] = sum - (m & ~F(negative)(sum));
                else
                    sums[v] = sum + (m & F(negative)(sum));
            }
#endif
#undef TERM
        }
#pragma GCC unroll 4
        for (int v = 0; v < PER_BLOCK; v++)
            ((vec *)(out + at))[v] = sums[v];
    }
}

/* Adds any number of rows without weights. */
static __attribute__((noinline)) TARGET void F(add_rows)(const Job *job, const char **sources,
                                                         i64 count, char *out, i64 at, i64 end)
{
    const i64 period = BITS == 32 ? pattern(job->plan) : BLOCK;
#define CASE(n)                                                                                    \
    case n:                                                                                        \
        if (period == BLOCK)                                                                       \
            F(add_few)(job, sources, n, out, at, end, BLOCK);                                      \
        else                                                                                       \
            F(add_few)(job, sources, n, out, at, end, period);                                     \
        break;
    switch (MIN(count, FEW)) {
        CASE(1) CASE(2) CASE(3) CASE(4) CASE(5) CASE(6)
    }
#undef CASE
    for (i64 done = FEW; done < count; done += FEW - 1) {
        const char *rest[FEW] = {out};
        const i64 more = MIN(count - done, FEW - 1);
        memcpy(rest + 1, sources + done, more * sizeof *rest);
        F(add_rows)(job, rest, more + 1, out, at, end);
    }
}

/* The same. A call costs as much as several blocks, so the commonest sums make none. */
INLINE TARGET void F(sum_rows)(const Job *job, const char **sources, i64 count, char *out, i64 at,
                               i64 end, i64 cell)
{
    if (cell <= BLOCK && count == 2)
        F(add_few)(job, sources, 2, out, at, end, BLOCK);
    else if (cell <= BLOCK && count == 3)
        F(add_few)(job, sources, 3, out, at, end, BLOCK);
    else
        F(add_rows)(job, sources, count, out, at, end);
}

/* Adds two rows, and a third to their sum, in one loop. A cell is at most a block. */
INLINE TARGET void F(add_nested)(const Job *job, const char **sources, char *pair, char *triple,
                                 i64 at, i64 end)
{
    const char *a = sources[0], *b = sources[1], *c = sources[2];
    vec m[PER_BLOCK];
    memcpy(m, job->constants, BLOCK);
    for (; at < end; at += BLOCK) {
        vec pairs[PER_BLOCK], triples[PER_BLOCK];
#pragma GCC unroll 4
        for (int v = 0; v < PER_BLOCK; v++) {
            pairs[v] = F(add)(((const vec *)(a + at))[v], ((const vec *)(b + at))[v], m[v], 0);
            triples[v] = F(add)(pairs[v], ((const vec *)(c + at))[v], m[v], 0);
        }
#pragma GCC unroll 4
        for (int v = 0; v < PER_BLOCK; v++)
            ((vec *)(pair + at))[v] = pairs[v];
#pragma GCC unroll 4
        for (int v = 0; v < PER_BLOCK; v++)
            ((vec *)(triple + at))[v] = triples[v];
    }
}

static __attribute__((noinline)) TARGET void F(stencil)(const Job *job, const char **sources,
                                                        char *out, i64 at, i64 end)
{
    /* Each case is compiled apart. Words of 64 bits come one to a cell, never lazy. */
    const i64 lazy = BITS == 32 ? job->plan->lazy : 0;
    const i64 period = BITS == 32 ? pattern(job->plan) : BLOCK;
    if (lazy && period == BLOCK)
        F(gather_row)(job, sources, out, at, end, lazy, BLOCK);
    else if (lazy)
        F(gather_row)(job, sources, out, at, end, lazy, period);
    else if (period == BLOCK)
        F(gather_row)(job, sources, out, at, end, 0, BLOCK);
    else
        F(gather_row)(job, sources, out, at, end, 0, period);
}

/* The usual sizes need no call. */
INLINE TARGET void F(copy_cell)(char *to, const char *from, i64 cell)
{
    if (cell == sizeof(word))
        memcpy(to, from, sizeof(word));
    else if (cell >= BLOCK)
        for (i64 at = 0; at < cell; at += BLOCK) {
            SCALAR(at);
            memcpy(to + at, from + at, BLOCK);
        }
    else
        memcpy(to, from, cell);
}

/* Adds one cell to another, or subtracts it. */
INLINE TARGET void F(add_cell)(const Job *job, word *to, const word *from, int subtract)
{
    const word *m = (const word *)job->constants;
    const i64 vectors = job->plan->lanes * sizeof(word) / VECTOR_BYTES;
    if (vectors) {
        for (i64 v = 0; v < vectors; v++) {
            vec modulus = ((const vec *)m)[v], term = ((const vec *)from)[v];
            if (subtract)
                term = modulus - term;
            ((vec *)to)[v] = F(reduce)(((vec *)to)[v] + term, modulus);
        }
        return;
    }
    for (i64 lane = 0; lane < job->plan->lanes; lane++) {
        word sum = to[lane] + (subtract ? m[lane] - from[lane] : from[lane]);
        SCALAR(sum);
        to[lane] = MIN(sum, (word)(sum - m[lane]));
    }
}

/* Subtracts the walks that have just left the programmes of higher dimension. */
INLINE TARGET void F(feed)(const Job *job, word *row, const Span *span, i64 n, i64 x, i64 y)
{
    const Plan *plan = job->plan;
    i64 at = ((n - job->begin) * extent(plan, 0) + x - plan->low[0]) * extent(plan, 1);
    at = plan->face + (at + y - plan->low[1]) * extent(plan, 2) + span->origin - plan->low[2];
    for (i64 c = span->first; c <= span->last; c++) {
        const word *from = (word *)job->faces + (at + c * plan->lattice[2][2]) * plan->lanes;
        F(add_cell)(job, row + c * plan->lanes, from, 1);
    }
}

INLINE TARGET void F(tap)(const Job *job, const Tap *tap, const word *row, const Span *span, i64 n,
                          i64 x, i64 y)
{
    const Plan *plan = job->plan;
    const word *constants = (const word *)job->constants;
    i64 gap = plan->lattice[2][2], lanes = plan->lanes;
    i64 low = MAX(tap->low[2], span->origin + span->first * gap);
    i64 high = MIN(tap->high[2], span->origin + span->last * gap);
    if (plan->mirrored)
        high = MIN(high, x - tap->strict);
    if (tap->diagonal)
        low = MAX(low, x), high = MIN(high, x);
    if (low > high || (tap->diagonal == 3 && y != x))
        return;
    word *target = (word *)(tap->to_faces ? job->faces : job->results);
    i64 at = tap->offset + x * tap->stride[0] + y * tap->stride[1];
    at += (n - (tap->to_faces ? job->begin : tap->first_level)) * tap->level_stride;
    for (i64 c = floor_div(low - span->origin + gap - 1, gap); span->origin + c * gap <= high;
         c++) {
        i64 point[3] = {x, y, span->origin + c * gap};
        const word *cell = row + c * lanes;
        word product[WIDEST / sizeof(word)];
        for (int axis = 0; axis < 3; axis++) {
            if (tap->table[axis] < 0)
                continue;
            const word *factor =
                constants + tap->table[axis] + (point[axis] - tap->low[axis]) * lanes;
            for (i64 lane = 0; lane < lanes; lane++)
                product[lane] = (DOUBLE_WORD)cell[lane] * factor[lane] % constants[lane];
            cell = product;
        }
        F(add_cell)(job, target + (at + point[2] * tap->stride[2]) * lanes, cell, 0);
    }
}

/* Copies the plane x of level n from the grid to a ring, with `beyond` of its mirror image. */
INLINE TARGET void F(load)(const Job *job, char *plane, i64 n, i64 x, i64 beyond)
{
    const Plan *plan = job->plan;
    i64 cell = plan->lanes * sizeof(word), gap = plan->lattice[2][2], y, top;
    for (range(job, 1, n, x, 0, &y, &top), y = MAX(y, 0); y <= top; y++) {
        Span span;
        if (!find_span(job, n, x, y, beyond, &span))
            continue;
        Row *row = (Row *)(plane + (y - plan->low[1]) * plan->row_bytes);
        i64 low = span.first * cell & -BLOCK, high = ((span.last + 1) * cell + BLOCK - 1) & -BLOCK;
        char *data = open_row(plan, row, low, high);
        memset(data + low, 0, BLOCK);
        memset(data + high - BLOCK, 0, BLOCK);
        i64 own = plan->mirrored ? MIN(span.last, floor_div(x - span.origin, gap)) : span.last;
        if (own >= span.first)
            memcpy(data + span.first * cell, grid_row(job, x, y) + span.first * cell,
                   (own + 1 - span.first) * cell);
        i64 column = floor_div(x - plan->low[2], gap);
        for (i64 c = MAX(own + 1, span.first); c <= span.last; c++) {
            const char *image = grid_row(job, span.origin + c * gap, y) + column * cell;
            F(copy_cell)(data + c * cell, image, cell);
        }
        row->stamp = stamp(plan, n, x);
    }
}

/* Computes the row (x, y) of level n in `row`, from the ring before it at the same y. */
INLINE TARGET i64 F(advance)(const Job *job, Row *row, const char *before, const Source *origins,
                             const char **sources, const char *zeros, const Span *span, i64 n,
                             i64 x, i64 y)
{
    const Plan *plan = job->plan;
    const i64 cell = plan->lanes * sizeof(word), steps = plan->steps;
    const i64 phase = span->origin - plan->low[2], earlier = stamp(plan, n - 1, x);
    for (i64 k = 0; k < steps; k++) {
        const Source *origin = origins + k;
        const char *source = before + origin->row;
        SCALAR(source);
        source = ((const Row *)source)->stamp == earlier - origin->dx ? source : zeros;
        sources[origin->place] = source + origin->data + (phase >= origin->carry ? cell : 0);
    }
    const i64 from = span->first * cell & -BLOCK,
              to = ((span->last + 1) * cell + BLOCK - 1) & -BLOCK;
    char *data = open_row(plan, row, from, to);
    for (i64 k = 0; k < plan->partials; k++) {
        const Partial *partial = job->partials + k;
        const char **terms = sources + partial->first;
        const i64 low = from - partial->reach, high = to + partial->reach;
        char *sum = partial_row(plan, zeros, k);
        if (partial->nested && cell <= BLOCK)
            F(add_nested)(job, terms, sum, partial_row(plan, zeros, ++k), low, high);
        else
            F(sum_rows)(job, terms, partial->count, sum, low, high, cell);
    }
    if (plan->lazy || plan->groups > 1 || job->groups->weighted)
        F(stencil)(job, sources, data, from, to);
    else
        F(sum_rows)(job, sources, job->groups->end, data, from, to, cell);

    if (n == 0) /* its only point is the start */
        memcpy(data + span->first * cell, job->constants + pattern(plan), cell);
    if (plan->face >= 0)
        F(feed)(job, (word *)data, span, n, x, y);
    for (const Tap *tap = job->taps; tap < job->taps + plan->taps; tap++)
        if (x <= tap->high[0] && x >= tap->low[0] && y <= tap->high[1] && y >= tap->low[1] &&
            n >= tap->first_level)
            F(tap)(job, tap, (word *)data, span, n, x, y);

    /* Walks that have left the orthant go no further. */
    row->stamp = x < 0 || y < 0 ? 0 : stamp(plan, n, x);
    for (i64 c = 0; span->origin + c * plan->lattice[2][2] < 0; c++)
        F(copy_cell)(data + c * cell, zeros + plan->margin, cell);
    return (to - from) / BLOCK * plan->terms;
}

static TARGET void F(pass)(Job *job, char *scratch, i64 pass, int polls)
{
    const Plan *plan = job->plan;
    const i64 begin = job->begin + pass * plan->depth, depth = MIN(plan->depth, job->end - begin);
    const i64 cell = plan->lanes * sizeof(word), back = plan->back;
    const i64 plane_bytes = (extent(plan, 1) + 2 * plan->side) * plan->row_bytes;
    const i64 ring_bytes = plan->ring * plane_bytes;
    /* The scratch holds a row of zeros, the partial sums, the rings, the steps and the terms. */
    const i64 head_bytes = (1 + plan->partials) * plan->row_bytes;
    char *rings = scratch + head_bytes + plan->side * plan->row_bytes;
    Source *origins = (Source *)(scratch + head_bytes + (plan->depth + 1) * ring_bytes);
    const char **sources = (const char **)(origins + plan->steps);
    for (const Reuse *r = job->reuses; r < job->reuses + plan->terms - plan->steps; r++)
        sources[r->place] = partial_row(plan, scratch, r->partial) + r->shift * cell;

    /* Ring t holds level begin - 1 + t. At the front f it works on the plane f - t*back. */
    i64 low[depth + 1], high[depth + 1], front = INT64_MAX, last = INT64_MIN;
    for (i64 t = 0; t <= depth; t++) {
        range(job, 0, begin - 1 + t, 0, 0, low + t, high + t);
        if (low[t] <= high[t]) {
            front = MIN(front, low[t] + t * back);
            last = MAX(last, high[t] + t * back);
        }
    }
    i64 blocks = 0, polled = 0;
    for (i64 slot = 0; front <= last; front++, slot = slot + 1 < plan->ring ? slot + 1 : 0) {
        if (!await_plane(job, pass, front + depth * plan->spread, polls))
            return;
        if (begin && front >= MAX(low[0], 0) && front <= high[0])
            F(load)(job, rings + slot * plane_bytes, begin - 1, front, depth * plan->spread);
        for (i64 k = 0; k < plan->steps; k++) {
            const Step *step = job->steps + k;
            i64 from = slot - back - step->dx;
            SCALAR(from);
            from = (from < 0 ? from + plan->ring : from) * plane_bytes - step->dy * plan->row_bytes;
            origins[k] = (Source){from, plan->margin + step->shift * cell, step->dx, step->carry,
                                  step->place};
        }
        const i64 next = plane_after(plan, begin - 1, front);
        for (i64 t = 1; t <= depth; t++) {
            i64 n = begin - 1 + t, x = front - t * back, y = plan->low[1], top = plan->high[1];
            if (x < low[t] || x > high[t])
                continue;
            if (y < top)
                range(job, 1, n, x, 0, &y, &top);
            for (Span span; y <= top; y++) {
                if (!find_span(job, n, x, y, (depth - t) * plan->spread, &span))
                    continue;
                /* Each level fetches its share of the row that will be loaded next. */
                if (next >= MAX(low[0], 0) && next <= high[0])
                    for (i64 at = span.first * cell + (t - 1) * BLOCK; at < span.last * cell;
                         at += depth * BLOCK)
                        __builtin_prefetch(grid_row(job, next, y) + at);
                char *before = rings + (t - 1) * ring_bytes + (y - plan->low[1]) * plan->row_bytes;
                Row *row = (Row *)(before + ring_bytes + slot * plane_bytes);
                blocks += F(advance)(job, row, before, origins, sources, scratch, &span, n, x, y);
                if (t == depth && row->stamp)
                    memcpy(grid_row(job, x, y) + span.first * cell,
                           (char *)row + plan->margin + span.first * cell,
                           (span.last + 1 - span.first) * cell);
            }
        }
        atomic_store_explicit(&job->stored[pass].plane, front - depth * back, memory_order_release);
        if (polls && blocks - polled > 1 << 24)
            polled = blocks, job->poll(job);
    }
    if (plan->face >= 0) {
        i64 level = extent(plan, 0) * extent(plan, 1) * extent(plan, 2) * cell;
        memset(job->faces + plan->face * cell + (begin - job->begin) * level, 0, depth * level);
    }
    job->blocks += blocks;
    if (await_plane(job, pass, INT64_MAX, polls))
        job->stored[pass].plane = INT64_MAX;
}

#undef MINIMUM
#undef word
#undef F
#undef vec
#undef PER_BLOCK
#undef CONSTANT
#undef EACH
#undef BITS
#undef DOUBLE_WORD
