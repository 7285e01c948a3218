// A problem that a run makes for itself, on the way to the one that it was given.
import { type OpenProblem, openProblem } from '../../problem/open-problem.js'
import type { Problem } from '../../problem/problem.js'
import { plainWorkspace } from '../../space/workspace.js'
import { Interruption } from './course.js'

/** Its oracle counts evaluations with the run's, and recycles nothing, so its vectors outlive the run's steps. */
export function innerOracle<V, W>({ f }: OpenProblem<V>, problem: Problem<W>, start: W): OpenProblem<W> {
  return openProblem(problem, plainWorkspace(problem.space), start, f.tally)
}

/** A caller's map need be defined only in the set, so outside it a throw means "undefined". */
export function undefinedOutside<V>({ space, set }: Problem<V>, map: (x: V) => V): (x: V) => V {
  return (x) => {
    try {
      return map(x)
    } catch (error) {
      if (error instanceof Interruption || set.contains(x, 0)) throw error
      return space.scale(Number.NaN, x)
    }
  }
}
