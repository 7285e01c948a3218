// Anderson's extrapolation from the last few steps.
import type { HilbertSpace } from '../../../space/hilbert-space.js'

/** It keeps the pivots of nearly dependent differences above their rounding. */
const ridge = 1e-12

/**
 * Anderson's extrapolation (type II) for z = g(z), in any space: the combination of recent images whose residuals
 * g(z) − z combine to the least norm.
 */
export class Anderson<V> {
  private residualSteps: V[] = []
  private imageSteps: V[] = []
  private last: { readonly image: V; readonly residual: V } | undefined
  /** The lower triangle of the Gram matrix of `residualSteps`, and their products with the last residual. */
  private gram: number[][] = []
  private side: number[] = []

  constructor(
    private readonly H: HilbertSpace<V>,
    private readonly memory: number,
  ) {}

  get live(): unknown {
    return [this.residualSteps, this.imageSteps, this.last]
  }

  clear(): void {
    this.residualSteps = []
    this.imageSteps = []
    this.gram = []
    this.side = []
    this.last = undefined
  }

  /** The next z, given g(z) and g(z) − z. With no history it is g(z) itself. */
  next(image: V, residual: V): V {
    const { H, last, residualSteps, imageSteps, gram, side } = this
    this.last = { image, residual }
    if (!last) return image
    if (gram.length === this.memory) {
      for (const list of [residualSteps, imageSteps, gram, side, ...gram]) list.shift()
    }
    const step = H.subtract(residual, last.residual)
    residualSteps.push(step)
    imageSteps.push(H.subtract(image, last.image))
    const row = residualSteps.map((other) => H.inner(other, step))
    gram.push(row)
    for (let i = 0; i < side.length; i++) side[i] += row[i]
    side.push(H.inner(step, residual))
    return H.linearCombination([...this.weights(), 1], [...imageSteps, image])
  }

  /** Minus the least-squares coefficients, by a Cholesky factorisation with a small ridge. */
  private weights(): number[] {
    const { gram, side } = this
    const L: number[][] = []
    const weights: number[] = []
    for (let i = 0; i < gram.length; i++) {
      const row: number[] = []
      let pivot = gram[i][i] * (1 + ridge)
      let value = -side[i]
      for (let j = 0; j < i; j++) {
        let entry = gram[i][j]
        for (let k = 0; k < j; k++) entry -= row[k] * L[j][k]
        entry /= L[j][j]
        row.push(entry)
        pivot -= entry * entry
        value -= entry * weights[j]
      }
      // An infinite pivot leaves out a step that adds nothing new.
      row.push(pivot > 0 ? Math.sqrt(pivot) : Infinity)
      L.push(row)
      weights.push(value / row[i])
    }
    for (let i = gram.length - 1; i >= 0; i--) {
      weights[i] /= L[i][i]
      for (let j = 0; j < i; j++) weights[j] -= L[i][j] * weights[i]
    }
    return weights
  }
}
