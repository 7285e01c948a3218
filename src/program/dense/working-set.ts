// The factors of the dual active set method.
import type { Heap } from '../../linalg/kernel/heap.js'

/** A pass that keeps the first share of the squared length has lost no digit, and one below the second nearly all. */
const [keptShare, farShare] = [0.1, 1e-24]
/** Enough for the largest number that there is. */
const mostPasses = 20

/**
 * The QR factors of the active normals, N = QᵀR, kept up to date as normals come and go. The rows of Q are orthonormal.
 * Vectors are positions in the heap.
 */
export class WorkingSet {
  size = 0
  private readonly R: number
  private readonly coordinates: number
  private readonly correction: number

  static space(n: number, capacity: number): number {
    return capacity * (n + capacity + 2)
  }

  constructor(
    private readonly heap: Heap,
    private readonly Q: number,
    private readonly n: number,
    readonly capacity: number,
  ) {
    this.R = Q + capacity * n
    this.coordinates = this.R + capacity * capacity
    this.correction = this.coordinates + capacity
  }

  /** Moves v to the nearest point with Qv = target, or Qv = 0. The move is N times what `weightsOfMove` then gives. */
  project(v: number, target?: number): void {
    const { Q, n, size, coordinates, correction } = this
    const { kernels } = this.heap
    const before = kernels.dot(n, v, v)
    for (let pass = 0; pass < 2; pass++) {
      const part = pass === 0 ? coordinates : correction
      kernels.gemv(size, n, Q, n, v, part)
      if (target !== undefined) kernels.axpy(size, -1, target, part)
      kernels.gemvTransposed(size, n, -1, Q, n, part, v)
      // A second pass is needed only where the first lost digits to cancellation.
      if (pass === 1) kernels.axpy(size, 1, correction, coordinates)
      else if (kernels.dot(n, v, v) > keptShare * before) return
    }
    if (target !== undefined && kernels.dot(n, v, v) < farShare * before) this.settle(v, target)
  }

  // A point from very far away needs a pass for each sixteen digits of its distance.
  private settle(v: number, target: number): void {
    const { Q, n, size, correction } = this
    const { data, kernels } = this.heap
    if (size === n) data.fill(0, v, v + n)
    for (let pass = 0; pass < mostPasses; pass++) {
      kernels.gemv(size, n, Q, n, v, correction)
      kernels.axpy(size, -1, target, correction)
      kernels.gemvTransposed(size, n, -1, Q, n, correction, v)
      if (size === n || kernels.dot(size, correction, correction) <= kernels.dot(n, v, v)) return
    }
  }

  weightsOfMove(out: number): void {
    const { R, capacity, size, coordinates } = this
    const { data, kernels } = this.heap
    for (let i = size - 1; i >= 0; i--) {
      const diagonal = R + i * capacity + i
      data[out + i] = (data[coordinates + i] - kernels.dot(size - i - 1, diagonal + 1, out + i + 1)) / data[diagonal]
    }
  }

  /** Turns the right-hand sides b of Nᵀv = b into the target of `project`, in place. */
  toTarget(b: number): void {
    const { R, capacity, size } = this
    const { data, kernels } = this.heap
    for (let i = 0; i < size; i++) {
      const diagonal = R + i * capacity + i
      data[b + i] /= data[diagonal]
      kernels.axpy(size - i - 1, -data[b + i], diagonal + 1, b + i + 1)
    }
  }

  /** Adds the normal that `project` has just reduced to z, of the given length. */
  push(z: number, length: number): void {
    const { Q, R, n, capacity, size, coordinates } = this
    const { data } = this.heap
    for (let j = 0; j < n; j++) data[Q + size * n + j] = data[z + j] / length
    for (let i = 0; i < size; i++) data[R + i * capacity + size] = data[coordinates + i]
    data[R + size * capacity + size] = length
    this.size++
  }

  remove(position: number): void {
    const { Q, R, n, capacity } = this
    const { data, kernels } = this.heap
    const size = --this.size
    for (let i = 0; i <= size; i++) {
      const row = R + i * capacity
      for (let j = Math.max(position, i - 1); j < size; j++) data[row + j] = data[row + j + 1]
    }
    for (let i = position; i < size; i++) {
      const diagonal = R + i * capacity + i
      const length = Math.sqrt(data[diagonal] ** 2 + data[diagonal + capacity] ** 2)
      const cosine = data[diagonal] / length
      const sine = data[diagonal + capacity] / length
      kernels.rotate(size - i, cosine, sine, diagonal, diagonal + capacity)
      kernels.rotate(n, cosine, sine, Q + i * n, Q + (i + 1) * n)
    }
  }
}
