/* The vector loops of the transform. transform.h includes this once for each instruction set, with
 * NAME, TARGET, LANES, EACH (a list over the lanes), MUL (the products of the low halves of 64-bit
 * lanes) and MIN.
 *
 * A transform splits x^n - 1 layer by layer: block j of a layer is a residue modulo
 * x^size - roots[j]^2, and its halves are the blocks 2j and 2j + 1 of the next. Words are reduced
 * lazily, as Harvey does: they stay below 4p going forward and below 2p going back. */

#define vec NAME(vec)
#define pairs NAME(pairs)
#define reals NAME(reals)
#define INLINE TARGET static inline __attribute__((always_inline))

typedef word vec __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef wide pairs __attribute__((vector_size(4 * LANES)));
typedef float reals __attribute__((vector_size(4 * LANES)));

#ifdef __clang__
#define SHUFFLE(a, b, INDEX, k) __builtin_shufflevector(a, b, EACH(INDEX, k))
#else
#define SHUFFLE(a, b, INDEX, k) __builtin_shuffle(a, b, (vec){EACH(INDEX, k)})
#endif
/* Interleave two vectors by quads, which are four lanes, or by lanes within each quad; and undo
 * that. Each is one instruction, where a shuffle of single lanes across quads would be two. */
#define QUADS (LANES / 4)
#define ZIP_QUADS(lane, half) \
    ((lane) / 8 * 4 + (lane) % 4 + (half) * LANES / 2 + (lane) / 4 % 2 * LANES)
#define UNZIP_QUADS(lane, odd) (((lane) / 4 * 2 + (odd)) * 4 + (lane) % 4)
#define ZIP_LANES(lane, half) ((lane) / 4 * 4 + (lane) % 4 / 2 + 2 * (half) + (lane) % 2 * LANES)
#define UNZIP_LANES(lane, odd) ((lane) / 4 * 4 + (lane) % 2 * 2 + (odd) + (lane) % 4 / 2 * LANES)
/* Which of `count` interleaved blocks a lane belongs to. */
#define BLOCK_QUADS(lane, count) ((lane) / 4 % (count))
#define BLOCK_LANES(lane, count) ((lane) / 4 * ((count) / QUADS) + (lane) % ((count) / QUADS))
#define BLEND(lane, unused) ((lane) + ((lane) % 2 == (__BYTE_ORDER__ != __ORDER_BIG_ENDIAN__)) * LANES)
#define AT(x) (*(vec *)(x))
#define ALL(a) ((vec){0} + (word)(a))

INLINE vec NAME(below)(vec a, vec p) { return MIN(a, a - p); }

INLINE vec NAME(high_halves)(pairs even, pairs odd) {
    return SHUFFLE((vec)(even >> 32), (vec)odd, BLEND, 0);
}

/* Factors w with their quotients, and those of the odd lanes again in the even ones. */
typedef struct { vec w, q, odd; } NAME(Factor);

INLINE NAME(Factor) NAME(root)(Table table, size_t j) {
    const vec q = ALL(table.quotients[j]);
    return (NAME(Factor)){ALL(table.roots[j]), q, q};
}

/* Shoup's product, below 2p. */
INLINE vec NAME(times)(vec a, NAME(Factor) f, vec p) {
    return a * f.w - NAME(high_halves)(MUL(a, f.q), MUL((pairs)a >> 32, f.odd)) * p;
}

INLINE void NAME(butterfly)(vec *u, vec *v, NAME(Factor) f, vec p, int back) {
    if (back) {
        const vec difference = *u - *v + (p + p);
        *u = NAME(below)(*u + *v, p + p);
        *v = NAME(times)(difference, f, p);
    } else {
        const vec a = NAME(below)(*u, p + p), b = NAME(times)(*v, f, p);
        *u = a + b;
        *v = a - b + (p + p);
    }
}

/* One layer on the blocks from j on, each of `size` words, that fill x[0..n). */
INLINE void NAME(one_layer)(word *x, size_t n, size_t size, size_t j, Table table, vec p, int back) {
    for (word *end = x + n; x < end; x += size, j++)
        for (size_t i = 0; i < size / 2; i += LANES) {
            vec u = AT(x + i), v = AT(x + size / 2 + i);
            NAME(butterfly)(&u, &v, NAME(root)(table, j), p, back);
            AT(x + i) = u, AT(x + size / 2 + i) = v;
        }
}

/* Two layers in one pass over the memory. */
INLINE void NAME(two_layers)(word *x, size_t n, size_t size, size_t j, Table table, vec p, int back) {
    const size_t step = size / 4;
    for (word *end = x + n; x < end; x += size, j++) {
        const NAME(Factor) f[3] = {NAME(root)(table, j), NAME(root)(table, 2 * j),
                                   NAME(root)(table, 2 * j + 1)};
        for (word *y = x; y < x + step; y += LANES) {
            vec a = AT(y), b = AT(y + step), c = AT(y + 2 * step), d = AT(y + 3 * step);
#define WITH(u, v, k) NAME(butterfly)(&u, &v, f[k], p, back)
            if (!back) WITH(a, c, 0), WITH(b, d, 0);
            WITH(a, b, 1), WITH(c, d, 2);
            if (back) WITH(a, c, 0), WITH(b, d, 0);
#undef WITH
            AT(y) = a, AT(y + step) = b, AT(y + 2 * step) = c, AT(y + 3 * step) = d;
        }
    }
}

/* A layer inside pairs of vectors, which hold `count` blocks each once they are interleaved. */
#define INNER_LAYER(BY, count)                                                             \
    for (size_t i = 0, at = j * (count); i < n; i += 2 * LANES, at += count) {             \
        const vec a = AT(x + i), b = AT(x + i + LANES);                                    \
        const vec w = AT(table.roots + at), all = AT(table.quotients + at);                \
        const vec q = SHUFFLE(all, all, BLOCK_##BY, count);                                \
        const NAME(Factor) f = {SHUFFLE(w, w, BLOCK_##BY, count), q,                       \
                                count <= QUADS ? q : (vec)((pairs)q >> 32)};               \
        vec u = back ? a : SHUFFLE(a, b, ZIP_##BY, 0);                                     \
        vec v = back ? b : SHUFFLE(a, b, ZIP_##BY, 1);                                     \
        NAME(butterfly)(&u, &v, f, p, back);                                               \
        if (!back && count == LANES) {                                                     \
            u = NAME(below)(NAME(below)(u, p + p), p);                                     \
            v = NAME(below)(NAME(below)(v, p + p), p);                                     \
        } /* x86 has the shuffle that unzips only for floating-point lanes. */             \
        AT(x + i) = back ? (vec)SHUFFLE((reals)u, (reals)v, UNZIP_##BY, 0) : u;            \
        AT(x + i + LANES) = back ? (vec)SHUFFLE((reals)u, (reals)v, UNZIP_##BY, 1) : v;    \
    }

/* Transform block j, of n words below 4p. The values come out below p. */
TARGET static void NAME(forward)(word *x, size_t n, size_t j, Table table, word prime) {
    const vec p = ALL(prime);
    const int back = 0;
    if (n > CACHED) {
        NAME(two_layers)(x, n, n, j, table, p, back);
        for (size_t k = 0; k < 4; k++) NAME(forward)(x + k * n / 4, n / 4, 4 * j + k, table, prime);
        return;
    }
    size_t size = n;
    if (__builtin_ctzll(n / LANES) % 2) NAME(one_layer)(x, n, size, j, table, p, back), size /= 2;
    for (; size > LANES; size /= 4) NAME(two_layers)(x, n, size, j * (n / size), table, p, back);
    j *= n / (2 * LANES);
    if (QUADS >= 2) INNER_LAYER(QUADS, 2)
    if (QUADS >= 4) INNER_LAYER(QUADS, 4)
    INNER_LAYER(LANES, LANES / 2) INNER_LAYER(LANES, LANES)
}

/* n times the inverse of forward, given the inverse roots. Words go in and come out below 2p. */
TARGET static void NAME(backward)(word *x, size_t n, size_t block, Table table, word prime) {
    const vec p = ALL(prime);
    const int back = 1;
    if (n > CACHED) {
        for (size_t k = 0; k < 4; k++)
            NAME(backward)(x + k * n / 4, n / 4, 4 * block + k, table, prime);
        NAME(two_layers)(x, n, n, block, table, p, back);
        return;
    }
    const size_t j = block * (n / (2 * LANES));
    INNER_LAYER(LANES, LANES) INNER_LAYER(LANES, LANES / 2)
    if (QUADS >= 4) INNER_LAYER(QUADS, 4)
    if (QUADS >= 2) INNER_LAYER(QUADS, 2)
    size_t size = 4 * LANES;
    for (; size <= n; size *= 4) NAME(two_layers)(x, n, size, block * (n / size), table, p, back);
    if (size == 2 * n) NAME(one_layer)(x, n, n, block, table, p, back);
}

/* to[i] = the sum over k of a[k][at + i] * b[k][at + i], divided by 2^32 as Montgomery does. */
TARGET static void NAME(dot)(word *to, const word *const *a, const word *const *b, size_t terms,
                             size_t at, size_t n, word prime) {
    word inverse = prime;
    for (int k = 0; k < 4; k++) inverse *= 2 - inverse * prime;
    const vec p = ALL(prime), m = ALL(-inverse);
    for (size_t first = 0; first < terms; first += 8) { /* eight products stay below 2^63 */
        const size_t last = terms < first + 8 ? terms : first + 8;
        for (size_t i = 0; i < n; i += LANES) {
            pairs even = {0}, odd = {0};
            for (size_t k = first; k < last; k++) {
                const vec u = AT(a[k] + at + i), v = AT(b[k] + at + i);
                even += MUL(u, v), odd += MUL((pairs)u >> 32, (pairs)v >> 32);
            }
            even += MUL(MUL(even, m), p), odd += MUL(MUL(odd, m), p);
            const vec sum = NAME(below)(NAME(high_halves)(even, odd), p + p);
            AT(to + i) = first ? NAME(below)(AT(to + i) + sum, p + p) : sum;
        }
    }
}

/* to = x + w * y modulo any m < 2^31. The x are below m, or absent; the y are any words. */
TARGET static void NAME(add_multiple)(word *to, const word *x, word w, const word *y, size_t n,
                                      word m) {
    const word q = quotient(w, m);
    const NAME(Factor) f = {ALL(w), ALL(q), ALL(q)};
    size_t i = 0;
    for (; i + LANES <= n; i += LANES) {
        const vec product = NAME(below)(NAME(times)(AT(y + i), f, ALL(m)), ALL(m));
        AT(to + i) = x ? NAME(below)(AT(x + i) + product, ALL(m)) : product;
    }
    for (; i < n; i++) to[i] = below((x ? x[i] : 0) + times(y[i], w, q, m), m);
}

static const Path NAME(path) = {LABEL, NAME(forward), NAME(backward), NAME(dot), NAME(add_multiple)};

#undef vec
#undef pairs
#undef reals
#undef INLINE
#undef NAME
#undef LABEL
#undef TARGET
#undef LANES
#undef EACH
#undef MUL
#undef MIN
