// Tests a loaded file against the laws that the methods assume.
import { onSmallMesh } from '../file/functions/coarser.js'
import type { LoadedProblem } from '../file/index.js'
import type { Table } from '../report/table.js'
import { ProjectionError } from '../set/convex-set.js'
import { nodeCount } from './answer/functions.js'
import { type Examination, examine, isFault } from './check/laws.js'
import { suitabilities } from './check/methods.js'
import { counterexamples, findingsData, lawTable, methodTable, verdict } from './check/report.js'

/** The cases for each law. */
const [fewestRuns, mostRuns] = [12, 200]
/** The cases times the dimension. Under a Gram matrix even a box takes an iteration to project on. */
const [mostWork, mostWorkUnderGram] = [400_000, 10_000]

function defaultRuns({ space }: LoadedProblem): number {
  const work = space.metric.kind === 'gram' ? mostWorkUnderGram : mostWork
  return Math.round(Math.max(fewestRuns, Math.min(mostRuns, work / space.dimension)))
}

export interface Checked {
  readonly isPassed: boolean
  readonly verdict: string
  /** Absent if nothing could be tested. */
  readonly tables?: { readonly laws: Table; readonly methods: Table }
  readonly counterexamples: readonly string[]
  /** All of it, for JSON. */
  readonly data: object
}

export function checkFile(stated: LoadedProblem, seed = 1, runs?: number): Checked {
  // The laws do not depend on the mesh, and in H¹ each projection is an iteration.
  const loaded = onSmallMesh(stated)
  const place = loaded === stated || !loaded.functions ? '' : ` The laws were tested on ${nodeCount(loaded.functions)}.`
  let found: Examination
  try {
    found = examine(loaded, { seed, runs: runs ?? defaultRuns(loaded) })
  } catch (error) {
    if (!(error instanceof ProjectionError)) throw error
    const message = `Nothing could be tested: ${error.message}`
    const data = { ok: false, message, seed, laws: [], methods: [] }
    return { isPassed: false, verdict: message, counterexamples: [], data }
  }
  const faults = found.laws.filter(isFault)
  const methods = suitabilities(loaded, found)
  const [ok, message] = [faults.length === 0, verdict(loaded, faults, seed) + place]
  return {
    isPassed: ok,
    verdict: message,
    tables: { laws: lawTable(found, loaded), methods: methodTable(methods) },
    counterexamples: counterexamples(found, loaded),
    data: { ok, message, seed, ...findingsData(loaded, found), methods },
  }
}
