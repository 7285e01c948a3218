"""Times PETSc's SNESVI on F(x) = Kx + load - heat exp(x) between two bounds, from x = 0.

petsc.py FILE LIMIT OPTION..., where the options are PETSc's own. FILE holds doubles: the order, the load, the heat and the
bounds, then the row, column and value of each entry of K. Prints the median time in ms, then the solution. The process ends
without output if the first solve takes over LIMIT ms.
"""
import signal
import sys
import time

import numpy as np
import petsc4py

petsc4py.init(sys.argv[:1] + sys.argv[3:])
from petsc4py import PETSc

numbers = np.fromfile(sys.argv[1])
n, (load, heat, lower, upper) = int(numbers[0]), numbers[1:5]
rows, columns, values = numbers[5:].reshape(-1, 3).T
order = np.lexsort((columns, rows))
row_starts = np.searchsorted(rows[order], np.arange(n + 1))
K = PETSc.Mat().createAIJ(n, csr=(row_starts.astype(PETSc.IntType), columns[order].astype(PETSc.IntType), values[order]))
K.assemble()
diagonal = K.getDiagonal()
scratch = diagonal.duplicate()


def constant(value):
    vector = diagonal.duplicate()
    vector.set(min(max(value, PETSc.NINFINITY), PETSc.INFINITY))
    return vector


loads = constant(load)


def exponential(x):
    np.exp(x.array_r, out=scratch.array)
    return scratch


def evaluate(_snes, x, out):
    K.multAdd(x, loads, out)
    if heat:
        out.axpy(-heat, exponential(x))


def differentiate(_snes, x, jacobian, _preconditioner):
    # The semismooth method overwrites the matrix that it is given.
    if is_semismooth:
        K.copy(jacobian, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
    if heat:
        exponential(x).aypx(-heat, diagonal)
        jacobian.setDiagonal(scratch)


def timed_solve(limit):
    """A new solver each time, set up before the clock starts. A limit of 0 is none."""
    x, snes = constant(0), PETSc.SNES().create()
    snes.setFunction(evaluate, x.duplicate())
    snes.setJacobian(differentiate, K.copy())
    snes.setVariableBounds(constant(lower), constant(upper))
    snes.setFromOptions()
    signal.setitimer(signal.ITIMER_REAL, limit / 1000)
    began = time.perf_counter()
    snes.solve(None, x)
    ms = 1000 * (time.perf_counter() - began)
    signal.setitimer(signal.ITIMER_REAL, 0)
    snes.destroy()
    return ms, x


is_semismooth = PETSc.Options().getString("snes_type") == "vinewtonssls"
samples = []
# Three solves or more, unless they are so long that noise matters little.
while sum(samples) < (2000 if len(samples) < 3 else 500):
    ms, solution = timed_solve(0 if samples else float(sys.argv[2]))
    samples.append(ms)
print(sorted(samples)[(len(samples) - 1) // 2], *solution.array_r.tolist())
