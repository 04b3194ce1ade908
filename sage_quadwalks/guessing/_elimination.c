/* The inner loop of Hermite-Pade approximation modulo a prime: the iterative algorithm of
 * Beckermann and Labahn for one equation. Plain buffers in and out; see approximants.py. */

#include "../support/buffers.h"

#include <stdint.h>
#include <string.h>

typedef uint64_t word;
typedef unsigned __int128 wide;

/* Below this bound the entries stay unreduced, under 2^63, and the loop has no division. */
#define SMALL ((word)1 << 31)

static word product(word a, word b, word p) {
    return p < SMALL ? a * b % p : (word)((wide)a * b % p);
}

static word inverse(word a, word p) {
    word result = 1;
    for (word e = p - 2; e; e >>= 1, a = product(a, a, p))
        if (e & 1) result = product(result, a, p);
    return result;
}

static void reduce(word *row, Py_ssize_t length, word p) {
    const word reciprocal = UINT64_MAX / p;
    for (Py_ssize_t k = 0; k < length; k++) {
        word rest = row[k] - (word)(((wide)row[k] * reciprocal) >> 64) * p;
        row[k] = rest >= p ? rest - p : rest;
    }
}

#define ADD_SMALL(name)                                                                  \
    static void name(word *restrict row, const word *restrict pivot, Py_ssize_t length, \
                     uint32_t c, word multiple) {                                        \
        for (Py_ssize_t k = 0; k < length; k++) {                                        \
            word sum = row[k] + (word)c * (uint32_t)pivot[k];                            \
            row[k] = sum - (-(sum >> 63) & multiple);                                    \
        }                                                                                \
    }

/* The compiler's own clones would need GCC and the GNU C library, which no Mac has. */
ADD_SMALL(add_plain)
#ifdef __x86_64__
__attribute__((target("avx2"))) ADD_SMALL(add_avx2)
#define add_small (__builtin_cpu_supports("avx2") ? add_avx2 : add_plain)
#else
#define add_small add_plain
#endif

/* row += c * pivot, where the pivot is reduced. Large primes use Shoup's multiplication. */
static void add(word *restrict row, const word *restrict pivot, Py_ssize_t length, word c, word p) {
    if (p < SMALL) {
        add_small(row, pivot, length, (uint32_t)c, ((word)1 << 63) / p * p);
        return;
    }
    const word scaled = (word)(((wide)c << 64) / p);
    for (Py_ssize_t k = 0; k < length; k++) {
        word term = c * pivot[k] - (word)(((wide)scaled * pivot[k]) >> 64) * p;
        word sum = row[k] + (term >= p ? term - p : term);
        row[k] = sum >= p ? sum - p : sum;
    }
}

/* Multiply a row by x, or by x - step if the conditions are values at the points 0, 1, ... */
static void raise_degree(word *basis, Py_ssize_t used, Py_ssize_t size, word *residual,
                         Py_ssize_t left, word step, word p, int points) {
    memmove(basis + size, basis, used * sizeof(word));
    memset(basis, 0, size * sizeof(word));
    if (!points) {
        memmove(residual + 1, residual, (left - 1) * sizeof(word));
        return;
    }
    for (Py_ssize_t k = 0; k < used; k += size)
        add(basis + k, basis + k + size, size, p - 1 - (step + p - 1) % p, p);
    for (Py_ssize_t k = 0; k < left; k++) residual[k] = product(residual[k], (word)k, p);
}

/* Impose the conditions one by one. A row whose degree would pass the bound is dropped: the
 * pivot has the least degree, so such a row could never alter one that is within the bound. */
static int run(word *bases, word *residuals, word *degrees, word *settled, Py_ssize_t size,
               Py_ssize_t length, word bound, word p, int points) {
    const Py_ssize_t width = size * (bound + 1);
    Py_ssize_t alive = size;
    for (Py_ssize_t step = 0; step < length && alive; step++) {
        Py_ssize_t chosen = -1;
        for (Py_ssize_t i = 0; i < size; i++)
            if (degrees[i] <= bound && (residuals[i * length + step] %= p)) {
                settled[i] = step + 1;
                if (chosen < 0 || degrees[i] < degrees[chosen]) chosen = i;
            }
        if (chosen < 0) continue;
        word *basis = bases + chosen * width, *residual = residuals + chosen * length + step;
        const Py_ssize_t used = size * (degrees[chosen] + 1), left = length - step;
        reduce(basis, used, p);
        reduce(residual, left, p);
        const word scale = p - inverse(residual[0], p);
        for (Py_ssize_t i = 0; i < size; i++) {
            word *other = residuals + i * length + step;
            if (i == chosen || degrees[i] > bound || !other[0]) continue;
            const word c = product(other[0], scale, p);
            add(other, residual, left, c, p);
            add(bases + i * width, basis, used, c, p);
        }
        if (++degrees[chosen] > bound)
            alive--;
        else
            raise_degree(basis, used, size, residual, left, (word)step, p, points);
        if (step % 64 == 63 && PyErr_CheckSignals()) return -1;
    }
    return 0;
}

static PyObject *eliminate(PyObject *self, PyObject *arguments) {
    Buffer bases, residuals, degrees, settled;
    Py_ssize_t bound;
    unsigned long long p;
    int points, status = -1;
    (void)self;
    if (!PyArg_ParseTuple(arguments, "O&O&O&O&nKp", writable, &bases, writable, &residuals,
                          writable, &degrees, writable, &settled, &bound, &p, &points))
        return NULL;
    const Py_ssize_t size = degrees.len / (Py_ssize_t)sizeof(word);
    if (size < 1 || bound < 0 || p < 2 || p >> 62 || settled.len != degrees.len ||
        bases.len / degrees.len / size <= bound)
        PyErr_SetString(PyExc_ValueError, "the buffers or the prime do not fit");
    else
        status = run(bases.buf, residuals.buf, degrees.buf, settled.buf, size,
                     residuals.len / degrees.len, (word)bound, p, points);
    if (status) return NULL;
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {
    {"eliminate", eliminate, METH_VARARGS, "Turn the identity into an order basis, in place."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef module = {
    PyModuleDef_HEAD_INIT, "_elimination", NULL, -1, methods, NULL, NULL, NULL, NULL,
};

PyMODINIT_FUNC PyInit__elimination(void) { return PyModule_Create(&module); }
