// Times Ipopt on min ½xᵀHx + cᵀx with limits on x and Ax. Arguments: a file of doubles, a tolerance, and 1 for Mehrotra's
// algorithm. The file has n, m and the entry counts; c; the lower and the upper limits; then H's lower triangle and A as
// (row, column, value). Prints the least milliseconds of processor time, and the point.
#include <IpStdCInterface.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double *c, *H, *A;
static int inH, inA;

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t);
  return t.tv_sec * 1e3 + t.tv_nsec / 1e6;
}

static double *next(FILE *file, size_t count) {
  double *numbers = malloc((count + 1) * sizeof(double));
  if (!file || fread(numbers, sizeof(double), count, file) != count) exit(1);
  return numbers;
}

static Bool value(Index n, Number *x, Bool isNew, Number *out, UserDataPtr data) {
  *out = 0;
  for (int j = 0; j < n; j++) *out += c[j] * x[j];
  for (double *e = H; e < H + 3 * inH; e += 3) *out += (e[0] == e[1] ? 0.5 : 1) * e[2] * x[(int)e[0]] * x[(int)e[1]];
  return TRUE;
}

static Bool gradient(Index n, Number *x, Bool isNew, Number *out, UserDataPtr data) {
  memcpy(out, c, n * sizeof(double));
  for (double *e = H; e < H + 3 * inH; e += 3) {
    out[(int)e[0]] += e[2] * x[(int)e[1]];
    if (e[0] != e[1]) out[(int)e[1]] += e[2] * x[(int)e[0]];
  }
  return TRUE;
}

static Bool rows(Index n, Number *x, Bool isNew, Index m, Number *out, UserDataPtr data) {
  memset(out, 0, m * sizeof(double));
  for (double *e = A; e < A + 3 * inA; e += 3) out[(int)e[0]] += e[2] * x[(int)e[1]];
  return TRUE;
}

static Bool list(double *entries, int count, double factor, Index *row, Index *column, Number *values) {
  for (int k = 0; k < count; k++) {
    if (values) values[k] = factor * entries[3 * k + 2];
    else row[k] = entries[3 * k], column[k] = entries[3 * k + 1];
  }
  return TRUE;
}

static Bool jacobian(Index n, Number *x, Bool isNew, Index m, Index count, Index *row, Index *column, Number *values,
                     UserDataPtr data) {
  return list(A, count, 1, row, column, values);
}

static Bool hessian(Index n, Number *x, Bool isNew, Number factor, Index m, Number *y, Bool isNewY, Index count,
                    Index *row, Index *column, Number *values, UserDataPtr data) {
  return list(H, count, factor, row, column, values);
}

int main(int count, char **arguments) {
  if (count < 4) return 1;
  FILE *file = fopen(arguments[1], "rb");
  double *sizes = next(file, 4);
  int n = sizes[0], m = sizes[1];
  inH = sizes[2], inA = sizes[3];
  c = next(file, n);
  double *low = next(file, n + m), *high = next(file, n + m), *x = malloc(n * sizeof(double)), best = INFINITY;
  H = next(file, 3 * inH), A = next(file, 3 * inA);
  for (double first = now(); now() - first < 500;) {
    double began = now();
    IpoptProblem problem =
        CreateIpoptProblem(n, low, high, m, low + n, high + n, inA, inH, 0, value, rows, gradient, jacobian, hessian);
    char *promises[] = {"sb", "hessian_constant", "jac_c_constant", "jac_d_constant"};
    for (int k = 0; k < 4; k++) AddIpoptStrOption(problem, promises[k], "yes");
    if (atoi(arguments[3])) AddIpoptStrOption(problem, "mehrotra_algorithm", "yes");
    else AddIpoptStrOption(problem, "mu_strategy", "adaptive");
    AddIpoptIntOption(problem, "print_level", 0);
    AddIpoptNumOption(problem, "tol", atof(arguments[2]));
    AddIpoptNumOption(problem, "bound_relax_factor", 0);
    memset(x, 0, n * sizeof(double));
    IpoptSolve(problem, x, NULL, NULL, NULL, NULL, NULL, NULL);
    FreeIpoptProblem(problem);
    best = fmin(best, now() - began);
  }
  printf("%g", best);
  for (int j = 0; j < n; j++) printf(" %.17g", x[j]);
  return 0;
}
