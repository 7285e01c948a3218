import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { fileCases } from '../../src/cli/compare/cases.js'
import { read } from '../file/support.js'
import { cli } from '../support/command.js'

// An extragradient step of length ½ multiplies the iterate by ¾.
const input = 'space: { euclidean: 4 }\nwhere: { c: 1 }\noperator: x / c\nexact: 0\nstart: 1\nreport: { total: sum(x) }'
const method = ['--method', 'extragradient', '--step', 'c/2']
const stepsFrom = (start: number) => Math.ceil(Math.log(1e-3 / (2 * start)) / Math.log(0.75))
const onError = ['--stop', 'error', '--tolerance', '1e-3']
const run = (command: string, ...flags: string[]) => cli([command, '-', ...method, ...flags], { input })

describe('compare over cases', () => {
  const cases = ['--start', '1', '--start', '10', '--repeats', '0', ...onError]

  it('runs each combination, and keeps the rest where one cannot be run', async () => {
    const { status, stdout, stderr } = await run('compare', ...cases, '--where', 'c=-1,2', '--json')
    expect(
      JSON.parse(stdout).rows.map((row) => [row.where.c, row.start, row.status, row.iterations, row.error]),
    ).toEqual([
      [-1, '1', 'failed', undefined, undefined],
      [-1, '10', 'failed', undefined, undefined],
      ...[1, 10].map((start) => [
        2,
        `${start}`,
        'stopped',
        stepsFrom(start),
        expect.closeTo(2 * start * 0.75 ** stepsFrom(start), 12),
      ]),
    ])
    expect([status, stderr]).toEqual([1, expect.stringContaining('c = -1, x₀ = 1 and 1 other run: ')])
  })

  it('writes a grouped table, panels for pgfplots and a profile', async () => {
    const outputs = ['--booktabs', '--columns', 'iterations', '--plot', 'a.tex', '--profile', 'b.svg']
    const { status, stdout, folder } = await run('compare', ...cases, '--where', 'c=1:2', ...outputs)
    expect(status).toBe(0)
    expect(stdout).toMatch(new RegExp(`toprule[^]*multicolumn[^]*\\$${stepsFrom(1)}\\$ &\\s+\\$${stepsFrom(10)}\\$`))
    expect(readFileSync(join(folder, 'a.tex'), 'utf8')).toContain('\\begin{tikzpicture}')
    expect(readFileSync(join(folder, 'b.svg'), 'utf8')).toContain('share of cases')
  })

  it('leaves a value with commas or a colon whole where it was one value', () => {
    const text = 'variables: [a, b]\nwhere: { v: [1, 2], s: 1 }\noperator: x - s v'
    const casesFor = (where) =>
      fileCases((flags) => read(text, { where: flags.where }), { where }).map((each) => each.where)
    for (const where of [{ v: '[3, 4]' }, { v: '3:4' }, { s: 'max(1, 2)' }, { s: '1 > 0 ? 1 : 2' }])
      expect(casesFor(where)).toEqual([{}])
    expect(casesFor({ v: '[3, 4],[5, 6]', s: '2' })).toEqual([{ v: '[3, 4]' }, { v: '[5, 6]' }])
    expect(casesFor({ s: '2:3' })).toEqual([{ s: 2 }, { s: 3 }])
    expect(() => casesFor({ s: '1:5000' })).toThrow('the limit is 1000')
  })
})

describe('the error and a measure', () => {
  it('are in the answer and the trace of a fixed number of iterations', async () => {
    const { status, stdout, folder } = await run(
      'solve',
      '--iterations',
      '2',
      '--measure',
      'total',
      '--json',
      '--trace',
      't.csv',
    )
    expect([status, JSON.parse(stdout)]).toMatchObject([0, { status: 'stopped', error: 1.125, measure: 2.25 }])
    expect(readFileSync(join(folder, 't.csv'), 'utf8')).toMatch(/seconds,error,measure\n1,.*,1.5,3\n2,.*,1.125,2.25\n$/)
  })

  it('are columns of a sweep', async () => {
    const flags = [
      '--where',
      'c=1,2',
      '--measure',
      'max(x)',
      '--stop',
      'measure',
      '--tolerance',
      '0.6',
      '--format',
      'csv',
    ]
    expect((await run('sweep', ...flags)).stdout).toBe(
      'c,status,total,error,measure\n1,stopped,2.25,1.125,0.5625\n2,stopped,2.25,1.125,0.5625\n',
    )
  })

  it('cannot stop a run on a file without exact', async () => {
    const { status, stderr } = await cli(['compare', '-', ...onError], { input: 'variables: [a]\noperator: [a]' })
    expect([status, stderr]).toEqual([2, expect.stringContaining('`exact`')])
  })
})

it('--seed takes the place of the key', async () => {
  const text = 'space: { euclidean: 2 }\nwhere: { b: rand(2) }\noperator: x - b\nseed: '
  const { solution } = JSON.parse((await cli(['solve', '-', '--seed', '5', '--json'], { input: `${text}1` })).stdout)
  const forceAt = (seed: number) =>
    Math.abs(
      read(text + seed).problem.bifunction.subgradient(Float64Array.from(solution), Float64Array.from(solution))[0],
    )
  expect(forceAt(5)).toBeLessThan(1e-8)
  expect(forceAt(1)).toBeGreaterThan(1e-3)
})
