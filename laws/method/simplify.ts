// Shrinks a problem on which a method failed.
import type { Example } from './examples.js'

/** Examples that are each simpler in one way, the boldest first. */
function* simpler(example: Example): Generator<Example> {
  const { matrix, solution, start, force, set } = example
  for (const key of ['factor', 'damping', 'kink', 'force'] as const) yield { ...example, [key]: undefined }
  if (set !== 'whole space') yield { ...example, set: 'whole space', force: undefined }
  yield { ...example, solution: solution.map(() => 0), start: start.map((value, i) => value - solution[i]) }
  for (let gone = 0; gone < matrix.length && matrix.length > 1; gone++) {
    const without = <T>(list: readonly T[]): T[] => list.filter((_, i) => i !== gone)
    const lists = { solution: without(solution), start: without(start), force: force && without(force) }
    yield { ...example, ...lists, matrix: without(matrix).map(without) }
  }
  for (const smaller of [(): number => 0, Math.sign, (value: number): number => Math.trunc(value / 2) + 0]) {
    const edited = (isChosen: (i: number, j: number) => boolean): Example => ({
      ...example,
      matrix: matrix.map((row, i) => row.map((value, j) => (isChosen(i, j) ? smaller(value) : value))),
    })
    yield edited(() => true)
    yield edited((i, j) => i === j)
    for (let k = 0; k < matrix.length; k++) {
      for (let l = 0; l <= k; l++) yield edited((i, j) => Math.max(i, j) === k && Math.min(i, j) === l)
      for (const key of ['start', 'solution', 'force'] as const)
        yield { ...example, [key]: example[key]?.map((value, i) => (i === k ? smaller(value) : value)) }
    }
  }
}

/** Takes the first simpler example that still fails, until there is none. */
export function simplifyExample(example: Example, fails: (example: Example) => boolean): Example {
  const text = JSON.stringify(example)
  for (const next of simpler(example))
    if (JSON.stringify(next) !== text && fails(next)) return simplifyExample(next, fails)
  return example
}
