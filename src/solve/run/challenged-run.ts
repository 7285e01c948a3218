// A run on the first-order conditions of a problem that is not convex. A stationary point that can be beaten is no solution.

import { watched } from '../../linalg/checkpoint.js'
import { radiusOf } from '../certificate/verdict.js'
import type { Settings } from '../options.js'
import type { Result } from '../result.js'
import { Clock } from './clock.js'
import { Interruption } from './course.js'
import type { Working } from './working.js'

/** A pseudoconvex function needs none, and one whose slope vanishes at a corner, as that of a · b does, needs one. */
const mostRestarts = 3

const beaten =
  'The point is stationary, but a better one was found, so the problem is not pseudoconvex. Try another start; --stationary accepts such a point.'
const restarted = 'a stationary point was passed over for a better one, so the problem is not pseudoconvex everywhere'

export class ChallengedRun<V> implements Working<V> {
  private readonly clock: Clock = new Clock()
  private readonly earlier: Result<V>[] = []
  private run: Working<V>

  constructor(
    private readonly open: (settings: Settings<V>) => Working<V>,
    private readonly betterThan: (x: V, error: number) => V | undefined,
    private readonly settings: Settings<V>,
  ) {
    this.run = open(settings)
  }

  work(seconds: number): Result<V> | undefined {
    const result = this.run.work(seconds)
    const final = result && this.challenge(result)
    return final ?? (seconds === Infinity ? this.work(seconds) : undefined)
  }

  cutShort(status: Interruption['status']): Result<V> {
    const result = this.run.cutShort(status)
    return this.total(result.status === 'solved' ? this.unchallenged(result, status) : result)
  }

  private unchallenged(result: Result<V>, status: Interruption['status']): Result<V> {
    return { ...result, status, message: 'The point is stationary, but the search for a better one was cut short.' }
  }

  /** Undefined if the run goes on from a better point. */
  private challenge(result: Result<V>): Result<V> | undefined {
    if (result.status !== 'solved') return this.total(result)
    const { settings, earlier } = this
    const watch = (): void => {
      if (this.clock.seconds() > settings.timeLimit) throw new Interruption('time-limit')
      if (settings.signal?.aborted) throw new Interruption('interrupted')
    }
    let start: V | undefined
    try {
      start = watched(watch, () => this.betterThan(result.solution, radiusOf(settings.tolerance)))
    } catch (error) {
      if (error instanceof Interruption) return this.total(this.unchallenged(result, error.status))
      throw error
    }
    if (start === undefined) return this.total(result)
    // A published method's iterates are its own, and the nearest solution is nearest to the caller's start.
    if (settings.method || settings.nearest || earlier.length === mostRestarts)
      return this.total({ ...result, status: 'stalled', message: beaten, errorEstimate: null })
    const maxIterations = settings.maxIterations - this.total(result).iterations
    earlier.push(result)
    this.run = this.open({
      ...settings,
      start,
      warmStart: undefined,
      maxIterations,
      timeLimit: settings.timeLimit - this.clock.seconds(),
    })
    return undefined
  }

  private total(result: Result<V>): Result<V> {
    const sum = (key: 'iterations' | 'evaluations'): number =>
      this.earlier.reduce((all, each) => all + each[key], result[key])
    const warnings = this.earlier.length > 0 ? [...result.warnings, restarted] : result.warnings
    return {
      ...result,
      iterations: sum('iterations'),
      evaluations: sum('evaluations'),
      seconds: this.clock.seconds(),
      warnings,
    }
  }
}
