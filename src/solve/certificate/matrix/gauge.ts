// The size of each unknown, against which its error is measured.

import { type Matrix, multiply } from '../../../linalg/matrix.js'
import { absolute, combineInto, dot, raiseTo, scaleInto, type Vector } from '../../../linalg/vector.js'
import type { CoordinateSpace, FunctionBlock } from '../../../space/coordinate-space.js'
import { functionBlocks } from '../../../space/meaning.js'
import { halfDigits, roundingLevel } from '../../linearise/rounding.js'
import { aboveUnderflow, lastResort, matchingSizes, spreadSizes } from '../../linearise/sizes.js'
import { against, termsOf, worstAgainst } from '../../linearise/terms.js'
import { radiusOf, type Setting } from '../verdict.js'
import { nearZero, type Stop } from './chord.js'
import type { Equations } from './equations.js'

/** A value is known if its uncertainty takes up at most this share of the error that is allowed. */
const knownShare = 1 / 4

/** An unknown is negligible if it makes up less than this share of every row. */
const negligibleShare = 0.01

/** Whether rounding leaves most unknowns a digit to spare. One that it hides is then small, and not merely ill-determined. */
function isMostlySharp(point: Vector, reach: Vector, count: number, allowed: number): boolean {
  let lead = 0
  for (let j = 0; j < count; j++) {
    const value = Math.abs(point[j])
    if (value > nearZero * reach[j]) lead += nearZero * reach[j] <= allowed * value ? 1 : -1
  }
  return lead > 0
}

/** What each row holds beside its terms in the unknowns, unless that is rounding. */
function constantTerms(J: Matrix, point: Vector, value: Vector): Vector {
  const [constants, terms] = [multiply(J, point), termsOf(J, point)]
  combineInto(constants, 1, value, -1, constants)
  for (let i = 0; i < terms.length; i++) if (!(Math.abs(constants[i]) > roundingLevel * terms[i])) constants[i] = 0
  return constants
}

/** An unknown's size is its value. Where rounding hides that, it is what it would take to match the terms of its rows. */
function sizesAt(
  { jacobian, count }: Equations,
  { point, value, step }: Stop,
  reach: Vector,
  setting: Setting<Vector>,
): Vector {
  const allowed = knownShare * radiusOf(setting.tolerance)
  const wanted = scaleInto(new Float64Array(reach.length), 1 / allowed, reach)
  const isSharp = isMostlySharp(point, reach, count, allowed)
  const matching = isSharp ? undefined : matchingSizes(jacobian.matrix, termsOf(jacobian.matrix, point, value))
  const sizes = absolute(point)
  for (let j = 0; j < sizes.length; j++) {
    const hidden = matching && j < count ? Math.min(wanted[j], negligibleShare * matching[j]) : wanted[j]
    if (!(sizes[j] >= hidden + nearZero * Math.abs(step[j]))) sizes[j] = 0
  }
  if (sizes.includes(0)) {
    const constants = constantTerms(jacobian.matrix, point, value)
    spreadSizes(jacobian.matrix, sizes, constants, isSharp ? wanted.fill(0, count) : undefined)
    for (let j = 0; j < count; j++) if (sizes[j] === 0) sizes[j] = Math.abs(setting.start[j])
    spreadSizes(jacobian.matrix, sizes, constants)
    for (let j = 0; j < count; j++) if (sizes[j] === 0) sizes[j] = 1
  }
  raiseTo(sizes, point)
  for (let j = 0; j < count; j++) {
    const start = Math.abs(setting.start[j])
    if (sizes[j] <= setting.leftover * start) sizes[j] = start
  }
  return aboveUnderflow(jacobian.matrix, sizes)
}

/**
 * A row may hide large terms that cancel, as exp(x) − 1 does, and then does not feel a tiny unknown move at all. Such an
 * unknown is 0 as far as the row can tell.
 */
function liftUnfelt(
  { jacobian, count, residual, bounds }: Equations,
  { point, value }: Stop,
  sizes: Vector,
  setting: Setting<Vector>,
): void {
  const tiny: number[] = []
  for (let j = 0; j < count; j++) if (sizes[j] < halfDigits * lastResort(setting.start[j])) tiny.push(j)
  if (tiny.length === 0) return
  const share = Math.max(setting.tolerance, roundingLevel)
  const move = new Float64Array(sizes.length)
  for (const j of tiny) move[j] = (bounds && point[j] + share * sizes[j] > bounds.upper[j] ? -share : share) * sizes[j]
  const found = residual(combineInto(point.slice(), 1, point, 1, move))
  const [foretold, terms] = [multiply(jacobian.matrix, move), termsOf(jacobian.matrix, point, value)]
  for (const j of tiny) {
    const isDeaf = found[j] === value[j] && Math.abs(foretold[j]) > roundingLevel * terms[j]
    if (isDeaf) sizes[j] = lastResort(setting.start[j])
  }
}

type Block = Pick<FunctionBlock, 'from' | 'to'>

/** Measures steps: a number against its own size, and a function in norm. */
export class Gauge {
  readonly sizes: Vector
  private readonly functions: readonly (Block & { readonly norm: number })[]

  /** `witness` is the best guess at the solution, and `reach` how far rounding may move it. No size is below `least`. */
  constructor(
    private readonly equations: Equations,
    private readonly witness: Stop,
    reach: Vector,
    private readonly setting: Setting<Vector>,
    least?: Vector,
  ) {
    const sizes = sizesAt(equations, witness, reach, setting)
    for (let j = 0; least && j < equations.count; j++) sizes[j] = Math.max(sizes[j], least[j])
    liftUnfelt(equations, witness, sizes, setting)
    this.sizes = sizes
    this.functions = functionBlocks(setting.space as CoordinateSpace).map((block) => {
      const [own, measured] = [witness.point, sizes].map((values) => this.normOf(values, block))
      const isZero = own <= radiusOf(setting.tolerance) * measured
      const level = isZero ? 0 : this.levelOf(witness.point, own, block)
      for (let j = block.from; j < block.to; j++) sizes[j] = Math.max(sizes[j], level)
      return { ...block, norm: isZero ? measured : own }
    })
  }

  /** The unknowns, other than values of functions, whose size is well above their own value at the witness. */
  get borrowers(): number[] {
    const { sizes, witness, functions, equations } = this
    const isNumber = (j: number): boolean => !functions.some(({ from, to }) => from <= j && j < to)
    return [...sizes.subarray(0, equations.count).keys()].filter(
      (j) => sizes[j] > 2 * Math.abs(witness.point[j]) && isNumber(j),
    )
  }

  /** The largest move of a coordinate, against its size. */
  length(step: Vector): number {
    return worstAgainst(step, this.sizes, this.equations.count)
  }

  /** The same, but for the values of a function, which count together. */
  error(step: Vector): number {
    if (this.functions.length === 0) return this.length(step)
    const numbers = step.slice()
    for (const { from, to } of this.functions) numbers.fill(0, from, to)
    return Math.max(
      this.length(numbers),
      ...this.functions.map((block) => against(this.normOf(step, block), block.norm)),
    )
  }

  /** How long a probe is. On a mesh, one that is short at each node may still be long in its slopes. */
  span(step: Vector): number {
    return this.equations.mesh ? this.error(step) : this.length(step)
  }

  /** The typical value of a function of this norm. A norm that has slopes in it does not tell. */
  private levelOf(point: Vector, norm: number, block: Block): number {
    const values = point.subarray(block.from, block.to)
    if (this.equations.mesh) return Math.sqrt(dot(values, values) / values.length)
    return norm / this.normOf(new Float64Array(point.length).fill(1), block)
  }

  private normOf(values: Vector, { from, to }: Block): number {
    return this.setting.space.norm(values.slice(0, this.equations.count).fill(0, 0, from).fill(0, to))
  }
}
