// Times CHOLMOD, with its default settings, on the symmetric matrix in a file: its order and entry count, then its rows.
// Prints the least milliseconds of processor time to analyse, factorise and solve, the multiplications, and the BLAS.
#define _GNU_SOURCE
#include <cholmod.h>
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <time.h>

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
  return t.tv_sec * 1e3 + t.tv_nsec / 1e6;
}

#define LEAST(best, action)                                                          \
  double best = INFINITY;                                                            \
  for (double first = now(), runs = 0; runs < 2 || now() - first < 300; runs++) {    \
    double began = now();                                                            \
    action;                                                                          \
    best = fmin(best, now() - began);                                                \
  }

int main(int count, char **arguments) {
  FILE *file = count > 1 ? fopen(arguments[1], "rb") : NULL;
  int size[2];
  if (!file || fread(size, sizeof(int), 2, file) != 2) return 1;
  size_t n = size[0], entries = size[1];
  cholmod_common common;
  cholmod_start(&common);
  cholmod_sparse *K = cholmod_allocate_sparse(n, n, entries, 1, 1, 1, CHOLMOD_REAL, &common);
  if (fread(K->p, sizeof(int), n + 1, file) + fread(K->i, sizeof(int), entries, file) +
      fread(K->x, sizeof(double), entries, file) != n + 1 + 2 * entries) return 1;
  cholmod_dense *b = cholmod_ones(n, 1, CHOLMOD_REAL, &common), *x = NULL, *y = NULL, *e = NULL;
  cholmod_factor *L = NULL;
  LEAST(analysis, cholmod_free_factor(&L, &common); L = cholmod_analyze(K, &common))
  LEAST(factor, cholmod_factorize(K, L, &common))
  if (common.status != CHOLMOD_OK) return 1;
  LEAST(solve, cholmod_solve2(CHOLMOD_A, L, b, NULL, &x, NULL, &y, &e, &common))
  char *(*blas)(void) = dlsym(RTLD_DEFAULT, "openblas_get_config");
  printf("%g\n%g\n%g\n%g\n%s", analysis, factor, solve, common.fl, blas ? blas() : "a BLAS other than OpenBLAS");
  return 0;
}
