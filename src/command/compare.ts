// The runs of `compare`, as a study.
import type { LoadedProblem } from '../file/index.js'
import type { Vector } from '../linalg/vector.js'
import { joinLabels, tex } from '../report/label.js'
import { type Case, conditionsOf, runCases } from '../report/study/cases.js'
import type { Study, Where } from '../report/study/study.js'
import { remarksOn } from './answer/answer.js'
import { nodeCount } from './answer/functions.js'
import type { Entrant } from './compare/entrants.js'
import type { Announce, Watch } from './progress.js'
import type { Limits } from './settings/limits.js'
import { solveFile } from './solve.js'

export interface FileCase {
  readonly where: Where
  /** As it was typed. */
  readonly start?: string
  /** Throws if the file cannot be read with these values. */
  readonly load: () => LoadedProblem
}

/** Whoever waits for the comparison. */
export interface Audience {
  readonly watch: Watch
  readonly announce: Announce
  /** Gets each warning about the file once. */
  readonly warn: (warning: string) => void
}

export interface Comparison {
  readonly study: Study<Vector>
  readonly isComplete: boolean
}

export interface Terms extends Limits {
  readonly history: boolean
  readonly repeats?: number
}

/** The note under the table lists no more meshes than this, and else counts them. */
const mostMeshes = 4

/** What heads the columns of a start. */
export const startHeading = 'x₀ = '

export const caseName = ({ where, start }: Pick<FileCase, 'where' | 'start'>): string[] => [
  ...Object.entries(where).map(([name, value]) => `${name} = ${value}`),
  ...(start === undefined ? [] : [start]),
]

/** What the table would otherwise seem to say. */
function caveats({ problem: { own, rootsIn } }: LoadedProblem): string[] {
  return [
    ...(own ? ["Only auto takes players' own constraints."] : []),
    ...(rootsIn ? ['Unlike auto, the published methods depend on the order and the signs of the equations.'] : []),
  ]
}

function meshesOf(nodes: ReadonlySet<string>): string {
  if (nodes.size === 0) return ''
  return `, on ${nodes.size > mostMeshes ? `${nodes.size} different meshes` : [...nodes].join(' or ')}`
}

/** Runs the methods with these labels on each case. */
export async function runComparison(
  cases: readonly FileCase[],
  labels: readonly string[],
  entrantsFor: (loaded: LoadedProblem) => Promise<readonly Entrant[]>,
  terms: Terms,
  { watch, announce, warn }: Audience,
): Promise<Comparison> {
  const { tolerance, timeLimit, nearest } = terms
  const [nodes, remarks, told] = [new Set<string>(), new Set<string>(), new Set<string>()]
  const caseOf = ({ where, start: typed, load }: FileCase, turn: number): Case<Vector> => {
    const place = { where, ...(typed !== undefined && { start: startHeading + typed }) }
    const open: Case<Vector>['open'] = async () => {
      if (cases.length > 1) announce(caseName(place).join(', '), turn / cases.length)
      const loaded = load()
      for (const warning of loaded.warnings ?? []) {
        if (!told.has(warning)) warn(warning)
        told.add(warning)
      }
      const methods = new Map((await entrantsFor(loaded)).map(({ label, method }) => [label, method]))
      // The methods must share one mesh: the one that `auto` needs.
      const posed = loaded.functions?.isAuto
        ? (await solveFile(loaded, { ...watch, tolerance, timeLimit, nearest })).posed
        : loaded
      const { problem, start, previous, exact, measure } = posed
      if (posed.functions) nodes.add(nodeCount(posed.functions))
      for (const caveat of caveats(posed)) remarks.add(caveat)
      return {
        problem,
        particulars: { start, previous, exact, measure },
        methodOf: (label) => methods.get(label),
        onResult: (result) => {
          for (const remark of remarksOn({ posed, result })) remarks.add(remark)
        },
      }
    }
    return { ...place, open }
  }
  const study = await runCases(cases.map(caseOf), labels, { ...terms, ...watch })
  const notes = [`${conditionsOf(terms)}${meshesOf(nodes)}.`, ...study.notes, ...remarks]
  const starts = cases.flatMap(({ start }) => start ?? [])
  const headings = starts.map((start) => [startHeading + start, joinLabels([tex('$x_0$', 'x₀'), start], ' = ')])
  return { study: { ...study, notes, labels: Object.fromEntries(headings) }, isComplete: !watch.signal.aborted }
}
