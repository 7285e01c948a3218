// The primal–dual active set method, which is Newton's method on the optimality conditions. It ends in a few rounds or
// not at all. It judges each equation against that equation's own terms.
import type { SparseMatrix } from '../../linalg/matrix.js'
import { toSparse } from '../../linalg/matrix-algebra.js'
import { combineInto, type Vector, weightedDot } from '../../linalg/vector.js'
import { type Kkt, measure, type PrimalDual, primalDual, rounding, vectors } from './kkt.js'
import type { SaddleSystem } from './saddle-system.js'
import type { Units } from './units.js'

/** A round makes progress if it changes at most this share of the fewest sides so far. */
const progress = 0.75
/** Refinement aims at this share of the rounding that an answer may have. */
const refinedShare = 1 / 16

/** Rounds without progress that are worth their cost, where the other way is a path of a dozen steps. */
export const patience = 3
/** A residual within this share of its terms is left alone, since correcting it would only spread noise. */
const settled = 2 * Number.EPSILON
/** A value within this many units of 0, or of a bound, may be noise. */
const noise = 1e-11
/** What one refinement should make of the squared residual; two or three then reach rounding. */
const refinementGain = 1e-8
const mostRefinements = 8

export class ActiveSet {
  /** The largest share of its terms by which an equation failed in the last round; infinite if its sides were wrong. */
  error = Infinity
  private readonly sides: Int8Array
  private readonly point: Vector
  /** The point without its noise. */
  private readonly clean: Vector
  private readonly image: Vector
  private readonly terms: Vector
  private readonly defect: Vector
  private readonly weight: Vector
  private readonly diagonal: Vector
  private readonly move: Vector

  constructor(
    private readonly kkt: Kkt,
    private readonly system: SaddleSystem,
    private readonly units: Units,
  ) {
    const count = kkt.low.length
    this.sides = new Int8Array(count)
    ;[this.point, this.clean, this.image, this.terms, this.defect, this.weight, this.diagonal, this.move] = vectors(
      8,
      count,
    )
  }

  /**
   * An exact solution near `start`, if the rounds find one. A round makes progress if it changes clearly fewer sides
   * than `expected` and than those before it; `patience` rounds may make none.
   */
  *run(
    start: Vector,
    sides: Int8Array,
    patience: number,
    expected = Infinity,
  ): Generator<void, PrimalDual | undefined> {
    const { point, diagonal, terms, units } = this
    this.sides.set(sides)
    for (let fewest = expected, misses = 0; misses <= patience; ) {
      this.hold(start)
      this.error = this.findDefect(point)
      if (this.error > rounding) {
        const isFactored = this.system.factor(this.kkt.K, diagonal, units, point, terms)
        yield
        if (!isFactored) break
        this.refine()
      }
      this.removeNoise()
      const changes = this.reviseSides()
      if (changes === 0) return this.error <= rounding ? this.answer() : undefined
      if (changes <= progress * fewest) fewest = changes
      else misses++
    }
    this.error = Infinity
    return undefined
  }

  answer(): PrimalDual {
    return primalDual(this.kkt, this.clean, this.sides)
  }

  /** Goes back to the start, with held coordinates on their bounds and no multiplier on free rows. */
  private hold(start: Vector): void {
    const { point, sides, diagonal } = this
    const { n, low, high } = this.kkt
    for (let k = 0; k < point.length; k++) {
      if (low[k] === high[k]) sides[k] = -1
      else if (!Number.isFinite(sides[k] < 0 ? low[k] : high[k])) sides[k] = 0
      const isRemoved = k < n === (sides[k] !== 0)
      diagonal[k] = isRemoved ? Infinity : 0
      point[k] = !isRemoved ? start[k] : k >= n ? 0 : sides[k] < 0 ? low[k] : high[k]
    }
  }

  /** Fills `defect` with what the equations lack, and returns the largest share of its terms that one does. */
  private findDefect(point: Vector): number {
    measure(this.kkt, point, this.image, this.terms)
    const worst = this.compareWithLimits()
    return Number.isNaN(worst) ? Infinity : worst
  }

  private compareWithLimits(): number {
    const { sides, image, terms, defect, diagonal } = this
    const { n, low, high } = this.kkt
    let worst = 0
    for (let k = 0; k < image.length; k++) {
      const wanted = k < n || sides[k] === 0 ? 0 : sides[k] < 0 ? low[k] : high[k]
      const lack = diagonal[k] === 0 ? wanted - image[k] : 0
      terms[k] += Math.abs(wanted)
      defect[k] = Math.abs(lack) / terms[k] <= settled ? 0 : lack
      if (defect[k] !== 0) worst = Math.max(worst, Math.abs(lack) / terms[k])
    }
    return worst
  }

  private refine(): void {
    const { point, defect, weight, move } = this
    for (let pass = 0, previous = Infinity; pass < mostRefinements && this.error > refinedShare * rounding; pass++) {
      this.weigh()
      const square = weightedDot(weight, defect, defect)
      if (!(square < previous / 4)) return
      if (pass > 0) previous = square
      this.system.solve(defect, move, weight, Math.max(refinementGain * square, Number.EPSILON ** 2))
      combineInto(point, 1, point, 1, move)
      this.error = this.findDefect(point)
    }
  }

  /** An equation whose terms are all noise never looks better against them, so progress is judged in units too. */
  private weigh(): void {
    const { terms, weight } = this
    const { force } = this.units
    for (let k = 0; k < weight.length; k++) weight[k] = 1 / (terms[k] + force[k]) ** 2
  }

  /** The bound or the zero that entry k is within noise of, or else its value. */
  private snapped(k: number): number {
    const { n, low, high } = this.kkt
    const value = this.point[k]
    const reach = noise * this.units.size[k]
    if (k < n && Math.abs(value - low[k]) <= reach) return this.sides[k] > 0 ? value : low[k]
    if (k < n && Math.abs(value - high[k]) <= reach) return high[k]
    return Math.abs(value) <= reach && (k >= n || this.sides[k] === 0) ? 0 : value
  }

  /** Snaps all that may be noise. If some of it was needed, snaps only what is in equations that fail. */
  private removeNoise(): void {
    const { point, clean } = this
    if (!this.snapAll()) return
    this.error = this.findDefect(clean)
    if (this.error <= rounding) return
    clean.set(point)
    const K = toSparse(this.kkt.K)
    for (let pass = 0, isChanged = true; isChanged; pass++) {
      this.error = this.findDefect(clean)
      isChanged = pass < mostRefinements && this.snapFailing(K)
    }
  }

  /** This and the next say whether they changed anything. */
  private snapAll(): boolean {
    const { point, clean } = this
    let isChanged = false
    for (let k = 0; k < point.length; k++) {
      clean[k] = this.snapped(k)
      if (clean[k] !== point[k]) isChanged = true
    }
    return isChanged
  }

  private snapFailing({ rowStart, columnOf }: SparseMatrix): boolean {
    const { clean, defect, terms } = this
    let isChanged = false
    for (let i = 0; i < clean.length; i++) {
      if (Math.abs(defect[i]) <= rounding * terms[i]) continue
      for (let p = rowStart[i]; p < rowStart[i + 1]; p++) {
        const value = this.snapped(columnOf[p])
        if (clean[columnOf[p]] !== value) isChanged = true
        clean[columnOf[p]] = value
      }
    }
    return isChanged
  }

  /** Holds each limit that is broken, and lets go each that pulls the wrong way. Returns how many changed. */
  private reviseSides(): number {
    const { clean, sides, image, terms } = this
    const { n, low, high } = this.kkt
    let changes = 0
    for (let k = 0; k < clean.length; k++) {
      if (low[k] === high[k]) continue
      const margin = rounding * terms[k]
      const before = sides[k]
      if (before !== 0) {
        if (k < n ? before * image[k] > margin : before * clean[k] < 0) sides[k] = 0
      } else if (k < n) sides[k] = clean[k] < low[k] ? -1 : clean[k] > high[k] ? 1 : 0
      else sides[k] = image[k] < low[k] - margin ? -1 : image[k] > high[k] + margin ? 1 : 0
      if (sides[k] !== before) changes++
    }
    return changes
  }
}
