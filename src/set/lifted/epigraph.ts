// Epigraphs. Kinks become smooth with more unknowns: max(a, b) is a t with a ≤ t and b ≤ t,
// and |u| is 2s − u with u ≤ s and 0 ≤ s.
import { chained } from '../../linalg/blocks.js'
import { assemble, forEachEntry, type Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { noConstraints } from '../../program/constraints.js'
import type { Curves, SmoothConstraints } from '../../program/smooth-constraints.js'

/** Constraints on some coordinates x, followed by `count` unknowns of its own. */
export interface Epigraph extends SmoothConstraints {
  readonly count: number
  /** Its own unknowns, on their graphs. */
  readonly valuesAt: (x: Vector) => Vector
}

/** Where the coordinates of an epigraph lie among those of a lifted problem. */
export class Places {
  private readonly shared: number

  constructor(
    readonly epigraph: Epigraph,
    /** The place of its first x, and of its first own unknown. */
    private readonly from: number,
    private readonly first: number,
    readonly total: number,
  ) {
    this.shared = epigraph.linear.lower.length - epigraph.count
  }

  of(j: number): number {
    return j < this.shared ? this.from + j : this.first + j - this.shared
  }

  /** A copy of its coordinates. */
  gather(z: Vector): Vector {
    const { from, first, shared, epigraph } = this
    return chained([z.subarray(from, from + shared), z.subarray(first, first + epigraph.count)])
  }

  addTo(out: Vector, own: Vector): void {
    for (let j = 0; j < own.length; j++) out[this.of(j)] += own[j]
  }

  /** Puts its own unknowns on their graphs. */
  lift(z: Vector): void {
    z.set(this.epigraph.valuesAt(z.slice(this.from, this.from + this.shared)), this.first)
  }

  private rows(A: Matrix): Matrix {
    if (A.columns === this.total) return A
    return assemble(A.rows, this.total, (put) => forEachEntry(A, (i, j, value) => put(i, this.of(j), value)))
  }

  private curves({ count, values, jacobian, hessian }: Curves): Curves {
    return {
      count,
      values: (z) => values(this.gather(z)),
      jacobian: (z) => this.rows(jacobian(this.gather(z))),
      hessian: (z, weights) => {
        const own = hessian(this.gather(z), weights)
        return own && sumOfSquares(this.total, [[this, own]])
      },
    }
  }

  /** Its constraints, on all the coordinates. */
  constraints(): SmoothConstraints {
    const { linear, curves } = this.epigraph
    const { lower, upper } = noConstraints(this.total)
    for (let j = 0; j < linear.lower.length; j++) {
      lower[this.of(j)] = linear.lower[j]
      upper[this.of(j)] = linear.upper[j]
    }
    return { linear: { ...linear, lower, upper, A: this.rows(linear.A) }, curves: curves && this.curves(curves) }
  }
}

/** The sum of square matrices, each on the coordinates of its own epigraph. */
export function sumOfSquares(total: number, terms: readonly (readonly [Places, Matrix])[]): Matrix {
  const filled = terms.filter(([, A]) => A.values.length > 0)
  if (filled.length === 1 && filled[0][1].rows === total) return filled[0][1]
  return assemble(total, total, (put) => {
    for (const [places, A] of filled) forEachEntry(A, (i, j, value) => put(places.of(i), places.of(j), value))
  })
}

/** Constraints that need no unknowns of their own. */
export function flatEpigraph(constraints: SmoothConstraints): Epigraph {
  return { ...constraints, count: 0, valuesAt: () => new Float64Array(0) }
}
