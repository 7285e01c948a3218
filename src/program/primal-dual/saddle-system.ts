// Solves the linear system of a step of the path or of the active set method.
import { checkpoint } from '../../linalg/checkpoint.js'
import { type Matrix, multiply } from '../../linalg/matrix.js'
import { diagonalOf } from '../../linalg/matrix-algebra.js'
import type { Mesh } from '../../linalg/multigrid/mesh.js'
import { combineInto, type Vector, weightedDot } from '../../linalg/vector.js'
import { type SaddleFactors, saddleFactors } from './saddle-factors.js'
import type { Units } from './units.js'

/** Each Krylov step mends about one direction in which the proximal term outweighs the matrix. */
const mostKrylovSteps = 20
/** A step that removes less than this share of the error is refused: in a singular system it may be of any length. */
const leastGain = 0.01
/** The most of the stiffness of a mesh's smoothest move that the proximal term may add. */
const smoothShare = 0.01

/**
 * The linear system of a Newton step, K + diag(d), where d ≥ 0 for coordinates and d ≤ 0 for rows. A proximal term on
 * every unknown makes it regular. Refinement removes the term's effect, but for choosing a nearby solution of many.
 */
export class SaddleSystem {
  factorisations = 0
  /** Whether the factors of the first matrix were out of reach. */
  isTooLarge = false
  private factors: SaddleFactors | undefined
  private K!: Matrix
  private d!: Vector
  private readonly regularised: Vector
  private readonly directions: Vector[] = []
  private readonly images: Vector[] = []

  /** On a mesh, the smoothest move has about 1/cells² of the stiffness of a node, and the term must not outweigh that. */
  constructor(
    private readonly n: number,
    count: number,
    private readonly mesh?: Mesh,
  ) {
    this.regularised = new Float64Array(count)
  }

  /** An infinite entry of d removes its unknown. Where the point or its terms have outgrown the units, they serve instead. */
  factor(K: Matrix, d: Vector, units: Units, point: Vector, terms: Vector): boolean {
    checkpoint()
    if (!this.isTooLarge) this.factors ??= saddleFactors(K, this.n)
    this.isTooLarge = !this.factors
    if (!this.factors) return false
    this.K = K
    this.d = d
    this.factorisations++
    this.regularise(this.factors.proximity, units, point, terms)
    return this.factors.factor(K, this.regularised, units)
  }

  /** The solution with the proximal term left in. */
  estimate(b: Vector, out: Vector): void {
    this.factors?.solve(b, out)
  }

  /**
   * Solves by conjugate residuals, preconditioned by the factors, until Σ weight·residual² is at most `goal` or stops
   * falling. Returns that sum, and leaves the residual in b.
   */
  solve(b: Vector, out: Vector, weight: Vector, goal: number): number {
    const { directions, images } = this
    const first = this.spare(images, 0)
    this.estimate(b, out)
    this.apply(out, first)
    subtractKept(b, first, this.d)
    let error = weightedDot(weight, b, b)
    const squares: number[] = []
    for (let step = 0, slow = 0; error > goal && step < mostKrylovSteps && slow < 2; step++) {
      const direction = this.spare(directions, step)
      const image = this.spare(images, step)
      this.estimate(b, direction)
      this.apply(direction, image)
      for (let s = 0; s < step; s++) {
        const overlap = weightedDot(weight, image, images[s]) / squares[s]
        combineInto(image, 1, image, -overlap, images[s])
        combineInto(direction, 1, direction, -overlap, directions[s])
      }
      squares.push(weightedDot(weight, image, image))
      const length = weightedDot(weight, image, b) / squares[step]
      const gain = length * length * squares[step]
      if (!(gain > leastGain * error)) break
      combineInto(out, 1, out, length, direction)
      combineInto(b, 1, b, -length, image)
      slow = gain < error / 2 ? slow + 1 : 0
      error = weightedDot(weight, b, b)
    }
    return error
  }

  release(): void {
    this.factors?.release()
  }

  private spare(list: Vector[], index: number): Vector {
    list[index] ??= new Float64Array(this.d.length)
    return list[index]
  }

  private regularise(proximity: Vector, { size, force }: Units, point: Vector, terms: Vector): void {
    const { n, d, regularised, mesh } = this
    const [slopes, most] = mesh ? [diagonalOf(this.K), smoothShare / mesh.cells ** 2] : [undefined, 0]
    for (let k = 0; k < d.length; k++) {
      const proximal = (proximity[k] * Math.max(force[k], terms[k])) / Math.max(size[k], Math.abs(point[k]))
      regularised[k] =
        d[k] + (k >= n ? -proximal : slopes && slopes[k] > 0 ? Math.min(proximal, most * slopes[k]) : proximal)
    }
  }

  private apply(v: Vector, out: Vector): void {
    const { d } = this
    multiply(this.K, v, out)
    for (let k = 0; k < d.length; k++) out[k] = Number.isFinite(d[k]) ? out[k] + d[k] * v[k] : 0
  }
}

function subtractKept(b: Vector, image: Vector, d: Vector): void {
  for (let k = 0; k < b.length; k++) b[k] = Number.isFinite(d[k]) ? b[k] - image[k] : 0
}
