// A = LLᵀ for an n×n matrix at the start of a heap. L overwrites the lower triangle.
import { checkpoint } from '../checkpoint.js'
import type { Heap } from '../kernel/heap.js'

const columnsPerCheckpoint = 32

/** False unless A is positive definite beyond rounding. `scratch` is the position of n free doubles. */
export function factorCholesky({ data, kernels }: Heap, n: number, scratch: number): boolean {
  for (let j = 0; j < n; j++) {
    if ((j + 1) % columnsPerCheckpoint === 0) checkpoint()
    kernels.gemv(n - j, j, j * n, n, j * n, scratch)
    const square = data[j * n + j] - data[scratch]
    if (!(square > 4 * Number.EPSILON * data[j * n + j])) return false
    const root = Math.sqrt(square)
    for (let i = j; i < n; i++) data[i * n + j] = (data[i * n + j] - data[scratch + i - j]) / root
  }
  return true
}

/** x = L⁻¹x */
export function solveLower({ data, kernels }: Heap, n: number, x: number): void {
  for (let i = 0; i < n; i++) data[x + i] = (data[x + i] - kernels.dot(i, i * n, x)) / data[i * n + i]
}

/** x = L⁻ᵀx */
export function solveLowerTransposed({ data, kernels }: Heap, n: number, x: number): void {
  for (let i = n - 1; i >= 0; i--) {
    data[x + i] /= data[i * n + i]
    kernels.axpy(i, -data[x + i], i * n, x)
  }
}
