// The values of a sweep against its first parameter.
import { isDone } from '../../command/solve.js'
import { formatCount } from '../../report/numbers.js'
import type { Curve, Panel } from '../../report/panel.js'
import { type Grid, numbersOf, type Parameter } from '../flags/grid.js'
import type { Family, ValueColumn } from './values.js'

/** More could not be told apart. */
const [mostPanels, mostCurves] = [12, 12]
/** Numbers share a panel only if each then keeps this share of its height. */
const leastHeight = 1 / 3

/** Whether the columns can be drawn on one scale and still show their shapes. */
function shareScale(columns: readonly ValueColumn[], runs: readonly number[]): boolean {
  const lists = columns.map(({ at }) => runs.map(at).filter(Number.isFinite))
  const [lows, highs] = [Math.min, Math.max].map((extreme) => lists.map((list) => extreme(...list)))
  const height = Math.max(...highs) - Math.min(...lows)
  return lows.every((low, k) => highs[k] - low >= leastHeight * height)
}

/** The entries of an indexed quantity stay together, and plain numbers go with those on their scale. */
function grouped(family: Family, runs: readonly number[]): Family[] {
  if (family.name !== '') return [family]
  const groups: ValueColumn[][] = []
  for (const column of family.columns) {
    const group = groups
      .slice(0, mostPanels)
      .find((each) => each.length < mostCurves && shareScale([...each, column], runs))
    if (group) group.push(column)
    else groups.push([column])
  }
  return groups.map((columns) => ({ name: columns.map(({ name }) => name).join(', '), columns }))
}

/** For each combination of the other parameters, its runs from left to right. */
function branchesOf(grid: Grid, runs: readonly number[], placeOf: (run: number) => number): [string, number[]][] {
  const branches = new Map<string, number[]>()
  for (const run of runs) {
    const label = grid.labelAt(grid.points[run], grid.swept.slice(1))
    if (!branches.get(label)?.push(run)) branches.set(label, [run])
  }
  return Array.from(branches, ([label, members]) => [label, members.sort((a, b) => placeOf(a) - placeOf(b))])
}

function axisOf(parameter: Parameter, statuses: readonly string[]): Panel['x'] {
  const numbers = numbersOf(parameter)
  const caveats = [
    ...(statuses.every(isDone) ? [] : ['× marks a run that is not solved']),
    ...(statuses.includes('stopped') ? ['stopped, not certified'] : []),
  ]
  return {
    label: parameter.name + (caveats.length > 0 ? ` (${caveats.join('; ')})` : ''),
    whole: numbers?.every(Number.isInteger),
    names: numbers ? undefined : parameter.values.map(String),
  }
}

/** What each panel shows. With several parameters, a value needs all the curves of one. */
function groupsOf(grid: Grid, families: readonly Family[], runs: readonly number[]): Family[] {
  if (families.length === 0) return [{ name: '', columns: [{ name: '', at: () => Number.NaN }] }]
  if (grid.swept.length === 1) return families.flatMap((family) => grouped(family, runs))
  return families.flatMap(({ columns }) => columns.map((column) => ({ name: column.name, columns: [column] })))
}

/** A run without an answer breaks its curve, and is a cross on the axis. */
export function sweepPanels(
  grid: Grid,
  statuses: readonly string[],
  families: readonly Family[],
  title?: string,
): { panels: Panel[]; warnings: string[] } {
  const [across, runs] = [grid.swept[0], [...statuses.keys()]]
  const parameter = grid.parameters[across]
  const numbers = numbersOf(parameter)
  const placeOf = (run: number): number => numbers?.[grid.points[run][across]] ?? grid.points[run][across]
  const branches = branchesOf(grid, runs, placeOf)
  const curvesOf = ({ name, at }: ValueColumn): Curve[] =>
    branches
      .slice(0, mostCurves)
      .map(([label, members]) => ({ label: label || name, x: members.map(placeOf), y: members.map(at) }))
  const crosses = [...new Set(runs.filter((run) => !isDone(statuses[run])).map(placeOf))]
  const [x, groups] = [axisOf(parameter, statuses), groupsOf(grid, families, runs)]
  const panels = groups.slice(0, mostPanels).map(({ name, columns }, k): Panel => {
    const count = columns.length * branches.length
    const cut = count > mostCurves && `the first ${mostCurves} of ${formatCount(count, 'curve')}`
    return {
      title: [k === 0 && title, cut].filter(Boolean).join(': '),
      x,
      y: { label: columns.length === 1 ? columns[0].name : name },
      curves: columns.slice(0, mostCurves).flatMap(curvesOf),
      markers: 'points',
      crosses,
    }
  })
  const cut = `the plot has the first ${mostPanels} of ${formatCount(groups.length, 'panel')}; the key report chooses what is drawn`
  return { panels, warnings: groups.length > mostPanels ? [cut] : [] }
}
