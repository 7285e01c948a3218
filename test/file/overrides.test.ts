import { expect, test } from 'vitest'
import { openProblem } from '../../src/file/read-problem.js'

const text = `
indices: { plant: [north, south] }
variables: ['q[plant]']
where:
  rate: 1
  cost: { file: cost.csv, over: plant, missing: 0 }
  cap[plant]: [5, 6]
operator: q[plant] - cost[plant]
report: { bill: 'rate * sum(cost[plant], plant)' }
`

function opened() {
  const reads: string[] = []
  const readFile = (path: string) => {
    reads.push(path)
    return 'south,4\n#2 mill,9\nnorth,3'
  }
  const read = openProblem(text, { readFile })
  const outcome = (where) => {
    const loaded = read({ where })
    return loaded._tag === 'Left' ? loaded.left : { ...loaded.right, ...loaded.right.report(loaded.right.start) }
  }
  return { reads, outcome }
}

test('readings of one opened file share its table, and each has its warning', () => {
  const { reads, outcome } = opened()
  for (const rate of [1, 2])
    expect(outcome({ rate })).toMatchObject({ bill: 7 * rate, warnings: [expect.stringMatching(/line 2 is skipped/)] })
  expect(reads).toEqual(['cost.csv'])
})

test('a change to one entry of a table does not outlast its reading', () => {
  const { outcome } = opened()
  expect([{ 'cost[north]': 100 }, {}].map((where) => outcome(where).bill)).toEqual([104, 7])
})

test('a value in place of a table keeps its indices', () => {
  expect(opened().outcome({ cost: 10 })).toMatchObject({ bill: 20 })
})

test('a count of variables is told the way to a vector', () => {
  expect(openProblem('variables: 10', {})()).toMatchObject({
    left: { message: expect.stringContaining('space: {euclidean: 10}') },
  })
})

test('a fault in a value given for an indexed name is not blamed on the file', () => {
  const message = expect.stringMatching(/^the value given for cap: /)
  expect(opened().outcome({ cap: '[1, 2, 3]' })).toMatchObject({ line: undefined, message })
})
