// The Jacobian of a bare callback. Each unknown's step is found from how much it moves the rows that it enters.
import { entriesOf, type Matrix, multiply, zeros } from '../../linalg/matrix.js'
import { countNonzeros, toSparse, transpose } from '../../linalg/matrix-algebra.js'
import { seededRandom } from '../../linalg/random.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { differenceShare } from './probes.js'
import { lastResort, leastSize, matchingSizes } from './sizes.js'
import { findSparsity, guessSparsity, type Sparsity } from './sparsity.js'
import { against, termsOf } from './terms.js'

/** Slopes are checked over a step this many times their own, so that it has other rounding. */
const checkStretch = 10
/** A matrix with less than this share of its entries is stored as sparse. */
const sparseShare = 0.05

export interface Jacobian {
  readonly matrix: Matrix
  /** How far its entries may be off, against the terms of their rows. */
  readonly accuracy: number
}

/** Where the map may be evaluated. */
export interface Bounds {
  readonly lower: Vector
  readonly upper: Vector
}

/** A straight map has no curvature, so it takes steps that lose nothing to rounding. */
const longStep = 0.5
/** The share of a row's change that a straight map may leave unexplained. */
const straightness = 1e-11
/** A step that moves every row this many times less than was intended is taken again, longer. */
const faintness = 100
/** How much longer, where it moved nothing at all. */
const blindGrowth = 1e10
/** A map that is computed to few digits needs longer steps. They grow by this factor, up to the second share. */
const [stepGrowth, longestShortStep] = [100, 1e-3]
/** Slopes are sound if they foretell a step that is so many times longer to this share. */
const soundness = 0.05
/** Slopes are measured again with longer steps until none is faint, but no more often than this. */
const mostPasses = 3
/** A pattern is right if its slopes foretell a nearer point to this share. */
const patternSoundness = soundness / 5
/** Differences are off by about this share of their step, and a step may be this share of what its rows make of an unknown. */
const [errorShare, matchingShare] = [0.1, 0.1]
/** More evaluations than this for one Jacobian cost more than Krylov steps do. */
const mostEvaluations = 1200
/** The search for a pattern takes about this many evaluations for each group that it finds. */
const searchCost = 8
/** In fewer unknowns, finding a pattern costs as much as it saves. */
const fewestForSparsity = 24

/** The map at one point. */
interface Base {
  readonly x: Vector
  readonly value: Vector
}

export class Differences {
  private sparsity: Sparsity | 'dense' | undefined
  private isStraight: boolean | undefined
  private last: Jacobian | undefined
  private share = differenceShare
  private scales: Vector = new Float64Array(0)
  private readonly random: () => number = seededRandom(1)

  constructor(
    private readonly map: (x: Vector) => Vector,
    private readonly bounds?: Bounds,
  ) {}

  /** About how many evaluations a Jacobian takes; infinite if too many. It may take some to find out. */
  cost(x: Vector, value: Vector): number {
    if (!this.sparsity) {
      this.scales = x.map(lastResort)
      this.sparsity = x.length < fewestForSparsity ? 'dense' : this.detect({ x, value }, true)
    }
    const count = this.sparsity === 'dense' ? x.length : this.sparsity.groups.length
    return count > mostEvaluations ? Infinity : count
  }

  /** Undefined if it costs too much, or the map is undefined on both sides of x. */
  at(x: Vector, value: Vector): Jacobian | undefined {
    const base = { x, value }
    if (this.cost(x, value) === Infinity) return undefined
    this.rescale(base)
    const { last } = this
    if (this.isStraight && last && this.predicts(last.matrix, base, longStep, straightness)) return last
    this.isStraight = this.isStraight === undefined && this.looksStraight(base)
    let matrix = this.measure(base, this.isStraight ? longStep : this.share)
    const isSound = (): boolean => !matrix || this.predicts(matrix, base, stepGrowth * this.share, soundness)
    let isDoubtful = !(this.isStraight && this.sparsity === 'dense') && !isSound()
    // A pattern may have been guessed wrongly, or found where some of its entries vanish.
    if (
      isDoubtful &&
      this.sparsity !== 'dense' &&
      matrix &&
      !this.predicts(matrix, base, checkStretch * this.share, patternSoundness)
    ) {
      this.sparsity = this.detect(base, false)
      matrix = this.cost(x, value) < Infinity ? this.measure(base, this.isStraight ? longStep : this.share) : undefined
      isDoubtful = !isSound()
    }
    if (isDoubtful && !this.isStraight && this.isRough(base)) matrix = this.withLongerSteps(base) ?? matrix
    const accuracy = this.isStraight ? 4 * Number.EPSILON * Math.sqrt(x.length) : errorShare * this.share
    this.last = matrix && { matrix, accuracy }
    return this.last
  }

  /** Whether some row fails to run straight over a step, by more than curvature would explain. */
  private isRough({ x, value }: Base): boolean {
    const [middle, end] = this.alongLine(x, 2 * this.share)
    return value.some((start, i) => !(Math.abs(start - 2 * middle[i] + end[i]) < soundness * Math.abs(end[i] - start)))
  }

  /** Slopes over the least share of each unknown's own value that give sound ones, which are then kept to. */
  private withLongerSteps(base: Base): Matrix | undefined {
    const before = this.scales
    for (let share = stepGrowth * this.share; share < (stepGrowth * longestShortStep) / 2; share *= stepGrowth) {
      this.scales = base.x.map((entry, j) => Math.abs(entry) || before[j])
      const matrix = this.measure(base, share)
      if (!matrix || !this.predicts(matrix, base, checkStretch * share, soundness)) continue
      this.share = share
      return matrix
    }
    this.scales = before
    return undefined
  }

  /** An unknown's scale is its value, or what its rows make of it if that is not far beyond what is known. */
  private rescale({ x, value }: Base): void {
    const { last, scales } = this
    const matching =
      last && this.share === differenceShare ? matchingSizes(last.matrix, termsOf(last.matrix, x, value)) : undefined
    for (let j = 0; j < x.length; j++) {
      const own = Math.abs(x[j])
      scales[j] =
        Math.max(own, Math.min(matchingShare * (matching?.[j] ?? 0), Math.max(faintness * own, scales[j]))) || scales[j]
    }
  }

  /** x with these unknowns moved by about `share` of their scales, away from the nearer bound if that is in the way. */
  private moved(x: Vector, columns: Iterable<number>, share: (j: number) => number): Vector {
    const y = x.slice()
    for (const j of columns) {
      const step = share(j) * Math.max(this.scales[j], leastSize)
      const [above, below] = this.bounds
        ? [this.bounds.upper[j] - x[j], x[j] - this.bounds.lower[j]]
        : [Infinity, Infinity]
      const [ahead, behind] = step > 0 ? [above, below] : [below, above]
      const length = Math.abs(step)
      y[j] +=
        Math.sign(step) *
        (length < ahead || ahead >= behind ? Math.min(length, ahead / 2) : -Math.min(length, behind / 2))
    }
    return y
  }

  private scattered(x: Vector, share: number): Vector {
    return this.moved(x, x.keys(), () => share * (0.5 + this.random() / 2))
  }

  /** The map halfway along a random move, and at its end. */
  private alongLine(x: Vector, share: number): Vector[] {
    const far = this.scattered(x, share)
    return [x.map((entry, j) => (entry + far[j]) / 2), far].map((y) => this.map(y))
  }

  private looksStraight({ x, value }: Base): boolean {
    const [middle, end] = this.alongLine(x, longStep)
    const size = (i: number): number => Math.abs(value[i]) + Math.abs(end[i])
    return value.every((start, i) => against(start - 2 * middle[i] + end[i], size(i)) <= straightness)
  }

  /** Whether the matrix foretells each row at a point that it has not seen. */
  private predicts(matrix: Matrix, { x, value }: Base, share: number, within: number): boolean {
    const y = this.scattered(x, share)
    const step = y.map((entry, j) => entry - x[j])
    const [found, foretold, change] = [this.map(y), multiply(matrix, step), termsOf(matrix, step)]
    const terms = termsOf(matrix, x, value)
    return found.every(
      (row, i) => Math.abs(row - value[i] - foretold[i]) <= within * change[i] + straightness * terms[i],
    )
  }

  /** The pattern is sought a little way off, where products with unknowns that are 0 do not vanish. */
  private detect(base: Base, mayGuess: boolean): Sparsity | 'dense' {
    const n = base.x.length
    const share = Math.sqrt(differenceShare)
    const off = mayGuess ? base.x : this.scattered(base.x, share)
    const value = mayGuess ? base.value : this.map(off)
    const respond = (columns: readonly number[]): number[] => {
      const found = this.map(this.moved(off, columns, () => share * (1 + this.random())))
      const rows: number[] = []
      for (let i = 0; i < n; i++) if (found[i] !== value[i]) rows.push(i)
      return rows
    }
    if (mayGuess) return guessSparsity(n, respond) ?? this.detect(base, false)
    const search = (): Sparsity | undefined =>
      findSparsity(n, respond, Math.floor(Math.min(n, mostEvaluations) / searchCost))
    const found = search()
    const unseen = found
      ? [...off.keys()].filter((j) => found.entered.rowStart[j] === found.entered.rowStart[j + 1])
      : []
    if (!found || unseen.length === 0 || this.last) return found ?? 'dense'
    const before = this.scales.slice()
    for (const j of unseen) this.scales[j] *= blindGrowth
    if (respond(unseen).length > 0) return search() ?? 'dense'
    this.scales = before
    return found
  }

  private measure(base: Base, share: number): Matrix | undefined {
    const { x, value } = base
    const n = x.length
    const sparsity = this.sparsity === 'dense' ? undefined : this.sparsity
    const columns: Matrix = sparsity
      ? { ...sparsity.entered, values: new Float64Array(sparsity.entered.values.length) }
      : zeros(n, n)
    let groups = sparsity?.groups ?? Array.from(x, (_, j) => [j])
    for (let pass = 1; ; pass++) {
      const failed = groups.filter((group) => !this.fill(columns, base, group, share))
      // A longer step that leaves the domain keeps the slopes of the shorter one.
      if (pass === 1 && !failed.every((group) => this.fill(columns, base, group, -share))) return undefined
      const matrix = transpose(columns)
      const matching = matchingSizes(matrix, termsOf(matrix, x, value))
      const lengthens = (j: number): boolean =>
        this.lengthen(j, share > differenceShare && !this.isStraight ? 0 : matching[j], columns)
      groups = pass < mostPasses ? groups.map((group) => group.filter(lengthens)).filter(({ length }) => length) : []
      if (groups.length > 0) continue
      return !sparsity && n >= fewestForSparsity && countNonzeros(matrix) < sparseShare * n * n
        ? toSparse(matrix)
        : matrix
    }
  }

  /** Whether unknown j's step was too faint, in which case its scale grows. */
  private lengthen(j: number, matching: number, columns: Matrix): boolean {
    const { scales } = this
    const [from, to] = entriesOf(columns, j)
    const isBlind = to > from && largest(columns.values.subarray(from, to)) === 0
    // An unknown that moved nothing before, at a scale that is not tiny, is taken to be idle.
    const wanted = isBlind ? (scales[j] < 1 ? 1 : this.last ? 0 : blindGrowth * scales[j]) : matching
    const isFaint = wanted > faintness * scales[j] * (this.isStraight ? Math.sqrt(this.scales.length) : 1)
    if (isFaint) scales[j] = wanted
    return isFaint
  }

  /** Writes the slopes in one group of unknowns. False if the map is undefined there. */
  private fill(columns: Matrix, { x, value }: Base, group: readonly number[], share: number): boolean {
    const y = this.moved(x, group, () => share)
    const found = this.map(y)
    if (!Number.isFinite(largest(found))) return false
    for (const j of group) {
      const [from, to] = entriesOf(columns, j)
      for (let k = from; k < to && y[j] !== x[j]; k++) {
        const i = columns.kind === 'dense' ? k - from : columns.columnOf[k]
        columns.values[k] = (found[i] - value[i]) / (y[j] - x[j])
      }
    }
    return true
  }
}
