// State equations on the nodes of a quadrature, step by step: y = initial + C f(y), with C the running integral of
// `Steps`. A vector holds each state's values at all the nodes, one state after another. A step hands on its own value
// at its end, and not a sum of rates, so that a state that decays keeps its relative accuracy.
import { checkpoint } from '../../../linalg/checkpoint.js'
import type { Vector } from '../../../linalg/vector.js'
import type { Quadrature } from '../panel/quadrature.js'
import type { StepFactors } from './factors.js'
import { StepIteration } from './iteration.js'
import { type Coupling, Steps } from './steps.js'

/** y′ = f(y), with f and its slopes given node by node. */
export interface Dynamics extends Coupling {
  readonly rates: (node: number, y: Vector, out: Vector) => void
  readonly slopes: (node: number, y: Vector, out: Vector) => void
}

/** A matrix J at each node. */
export interface LinearDynamics extends Coupling {
  readonly slopes: (node: number, out: Vector) => void
}

/** Where an equation is solved, and the factors that are its own. */
export interface Marching {
  readonly quadrature: Quadrature
  readonly factors: StepFactors
}

/** Where a march ended. Its result is then NaN throughout. */
export interface Breakdown {
  readonly state: number
  readonly time: number
}

export function breakdownText(name: string, { time }: Breakdown): string {
  return (
    `${name} cannot be followed past t = ${Number(time.toPrecision(3))}: ` +
    'it blows up, its rate is undefined, or it changes too fast for the nodes'
  )
}

/** Values of states between two checkpoints. */
const valuesPerCheckpoint = 2 ** 12
/** The solves that one step may take, as it is lengthened from nothing. Enough to double from 10⁻¹⁰ of it. */
const mostLengthenings = 48
/** A step that cannot be lengthened by this share of itself has met the end of its solution. */
const leastLengthening = 1 / 32

/** Runs `solve` on each step in turn. It leaves its result in `values`, or fails and returns the time that it reached. */
function march(
  steps: Steps,
  iteration: StepIteration,
  values: Vector,
  out: Vector,
  solve: () => number | undefined,
): Breakdown | undefined {
  const { z, coupling, equation } = iteration
  const n = steps.nodes.length
  for (let step = 0, work = 0; step < steps.count; step++) {
    steps.moveTo(equation.isTransposed ? steps.count - 1 - step : step)
    const time = solve()
    if (time !== undefined) {
      out.fill(Number.NaN)
      return { state: iteration.worst, time }
    }
    const { first, size } = steps
    for (let a = 0; a < coupling.states; a++)
      for (let i = 0; i < size; i++) out[a * n + first + i] = values[a * size + i]
    work += z.length
    if (work < valuesPerCheckpoint) continue
    checkpoint()
    work = 0
  }
  return undefined
}

/** What a forward march carries from step to step. */
class Trajectory {
  /** At the nodes of the step. */
  readonly rates: Vector
  /** The share of the step that is taken. */
  reach = 1
  private readonly start: Vector
  /** The rates at the node before the step. */
  private readonly before: Vector

  constructor(
    private readonly steps: Steps,
    initial: Vector,
  ) {
    this.start = initial.slice()
    this.before = new Float64Array(initial.length)
    this.rates = new Float64Array(initial.length * steps.longest)
  }

  /** The first guess: each state stays as it is. */
  enter(y: Vector): void {
    const { size } = this.steps
    for (let a = 0; a < this.start.length; a++) for (let i = 0; i < size; i++) y[a * size + i] = this.start[a]
  }

  /** The states that `rates` lead to. */
  follow(y: Vector): void {
    const { steps, start, before, rates, reach } = this
    const { size, shares, commonWeight } = steps
    for (let a = 0; a < start.length; a++) {
      const common = commonWeight * before[a]
      steps.within(rates, a * size, y)
      for (let i = 0, k = a * size; i < size; i++, k++) y[k] = start[a] + reach * (y[k] + shares.common[i] * common)
    }
  }

  leave(y: Vector): undefined {
    const { size, shares } = this.steps
    for (let a = 0; a < this.start.length; a++) {
      const last = (a + 1) * size - 1
      let rise = 0
      for (let i = 0; i < size; i++) rise += shares.end[i] * (y[a * size + i] - y[last])
      this.start[a] = y[last] + rise
      this.before[a] = this.rates[last]
    }
  }
}

/** Fills `out` with what `at` gives at each node of the step, one entry after another. */
function gather(steps: Steps, one: Vector, out: Vector, at: (node: number, out: Vector) => void): Vector {
  const { first, size } = steps
  for (let i = 0; i < size; i++) {
    at(first + i, one)
    for (let e = 0; e < one.length; e++) out[e * size + i] = one[e]
  }
  return out
}

/** Of the roots of a step's equations, the states are the one that grows out of a step of no length. */
function lengthen(iteration: StepIteration, path: Trajectory): number {
  const { z } = iteration
  const last = new Float64Array(z.length)
  path.enter(last)
  let reached = 0
  for (let tries = 0, more = 1 / 2; tries < mostLengthenings && more > leastLengthening * reached; tries++) {
    path.reach = Math.min(1, reached + more)
    z.set(last)
    if (iteration.solve()) {
      reached = path.reach
      if (reached === 1) break
      last.set(z)
      more *= 2
    } else more = (path.reach - reached) / 4
  }
  path.reach = 1
  return reached
}

/** Solves y = initial + C f(y). */
export function solveNonlinear(
  { quadrature, factors }: Marching,
  f: Dynamics,
  initial: Vector,
  out: Vector,
): Breakdown | undefined {
  const steps = new Steps(quadrature)
  const path = new Trajectory(steps, initial)
  const [y, rate] = [new Float64Array(f.states), new Float64Array(f.states)]
  const [slope, slopes] = [new Float64Array(f.rows.length), new Float64Array(f.rows.length * steps.longest)]
  const stateAt = (node: number): Vector => {
    for (let a = 0; a < y.length; a++) y[a] = iteration.z[a * steps.size + node - steps.first]
    return y
  }
  const rateAt = (node: number, into: Vector): void => f.rates(node, stateAt(node), into)
  const iteration: StepIteration = new StepIteration(steps, f, factors, {
    isTransposed: false,
    map: (_z, into) => {
      gather(steps, rate, path.rates, rateAt)
      path.follow(into)
    },
    slopes: () =>
      gather(steps, slope, slopes, (node, into) => f.slopes(node, stateAt(node), into)).map((J) => path.reach * J),
  })
  return march(steps, iteration, iteration.z, out, () => {
    path.enter(iteration.z)
    const reached = iteration.solve() ? 1 : lengthen(iteration, path)
    return reached === 1 ? path.leave(iteration.z) : steps.nodes[steps.first + Math.floor(reached * steps.size)]
  })
}

/** Adds J y to `out`, or with `to` and `from` exchanged Jᵀy. */
function addProduct(
  size: number,
  slopes: Vector,
  to: readonly number[],
  from: readonly number[],
  y: Vector,
  out: Vector,
): void {
  for (let e = 0, k = 0; e < to.length; e++)
    for (let i = to[e] * size, j = from[e] * size, end = k + size; k < end; k++) out[i++] += slopes[k] * y[j++]
}

/** Solves y = initial + C(Jy + g). `given` holds g, and then the initial values. */
export function solveLinear(
  { quadrature, factors }: Marching,
  J: LinearDynamics,
  given: Vector,
  out: Vector,
): Breakdown | undefined {
  const steps = new Steps(quadrature)
  const n = steps.nodes.length
  const path = new Trajectory(steps, given.subarray(J.states * n, J.states * (n + 1)))
  const [slope, slopes] = [new Float64Array(J.rows.length), new Float64Array(J.rows.length * steps.longest)]
  const iteration = new StepIteration(steps, J, factors, {
    isTransposed: false,
    map: (z, into) => {
      const { first, size } = steps
      for (let a = 0; a < J.states; a++)
        for (let i = 0; i < size; i++) path.rates[a * size + i] = given[a * n + first + i]
      addProduct(size, slopes, J.rows, J.columns, z, path.rates)
      path.follow(into)
    },
    slopes: () => slopes,
  })
  return march(steps, iteration, iteration.z, out, () => {
    gather(steps, slope, slopes, J.slopes)
    path.enter(iteration.z)
    return iteration.solve() ? path.leave(iteration.z) : steps.nodes[steps.first]
  })
}

/** The transpose of `solveLinear`: from slopes h in the states, to those in g (the costates p) and the initial values. */
export function solveAdjoint(
  { quadrature, factors }: Marching,
  J: LinearDynamics,
  h: Vector,
  out: Vector,
): Breakdown | undefined {
  const steps = new Steps(quadrature)
  const n = steps.nodes.length
  const [slope, slopes] = [new Float64Array(J.rows.length), new Float64Array(J.rows.length * steps.longest)]
  const [p, known] = [0, 1].map(() => new Float64Array(J.states * steps.longest))
  // The slopes in the states at the end of the step, and in the rates at a node that the next step has too.
  const [after, owed] = [out.subarray(J.states * n).fill(0), new Float64Array(J.states)]
  // The step's unknowns v are the slopes in its own equations.
  const findCostates = (v: Vector): void => {
    for (let a = 0; a < J.states; a++) {
      steps.withinTransposed(v, a * steps.size, p)
      p[(a + 1) * steps.size - 1] += owed[a]
    }
  }
  const iteration = new StepIteration(steps, J, factors, {
    isTransposed: true,
    map: (v, into) => {
      findCostates(v)
      for (let k = 0; k < known.length; k++) into[k] = known[k]
      addProduct(steps.size, slopes, J.columns, J.rows, p, into)
    },
    slopes: () => slopes,
  })
  const v = iteration.z
  return march(steps, iteration, p, out, () => {
    const { first, size, shares, commonWeight } = steps
    gather(steps, slope, slopes, J.slopes)
    for (let a = 0, k = 0; a < J.states; a++) {
      for (let i = 0; i < size; i++, k++) {
        known[k] = h[a * n + first + i] + shares.end[i] * after[a]
        v[k] = known[k]
      }
    }
    if (!iteration.solve()) return steps.nodes[first + size - 1]
    findCostates(v)
    for (let a = 0; a < J.states; a++) {
      after[a] = 0
      owed[a] = 0
      for (let i = 0; i < size; i++) {
        after[a] += v[a * size + i]
        owed[a] += commonWeight * shares.common[i] * v[a * size + i]
      }
    }
    return undefined
  })
}
