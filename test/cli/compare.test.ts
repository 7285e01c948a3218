import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { fileCases } from '../../src/cli/flags/cases.js'
import { cli } from '../support/command.js'
import { read } from '../support/reading.js'

// An extragradient step of length ½ multiplies the iterate by ¾.
const input = 'space: { euclidean: 4 }\nwhere: { c: 1 }\noperator: x / c\nexact: 0\nstart: 1\nreport: { total: sum(x) }'
const method = ['--method', 'extragradient', '--step', 'c/2']
const stepsFrom = (start: number) => Math.ceil(Math.log(1e-3 / (2 * start)) / Math.log(0.75))
const onError = ['--stop', 'error', '--tolerance', '1e-3']
const run = (command: string, ...flags: string[]) => cli([command, '-', ...method, ...flags], { input })

describe('compare over methods', () => {
  const input = 'space: { L2: { interval: [0, 1] } }\noperator: max(0, x)\nset: { ball: { radius: 1 } }\nstart: t^2'
  const rule = ['--stop', 'change', '--tolerance', '1e-3']
  const compare = (...flags) => cli(['compare', '-', ...flags], { input })

  it('runs every method that fits', async () => {
    const methodsWith = async (...flags) =>
      JSON.parse((await compare('--json', '--max-iterations', '20', ...flags)).stdout).rows.map((row) => row.method)
    expect(new Set(await methodsWith()).size).toBe(8)
    expect(await methodsWith('--nearest')).toEqual([
      'auto',
      'halpern-subgradient',
      'halpern-extragradient',
      'extragradient-viscosity',
      'halpern-projection',
    ])
  })

  it('runs one method over a list of values, with a plot', async () => {
    const lists = ['--step', '1/9,min(1/21, 1)', '--step', '1/3', '--alpha', '1/(3k+3)']
    const { status, stdout, folder } = await compare(
      ...rule,
      '--method',
      'halpern-subgradient',
      ...lists,
      '--json',
      '--plot',
      'p.svg',
    )
    expect(status).toBe(0)
    expect(JSON.parse(stdout).rows.map((row) => [row.parameters.step, row.iterations])).toEqual([
      ['1/9', 47],
      ['min(1/21, 1)', 77],
      ['1/3', 24],
    ])
    expect(readFileSync(join(folder, 'p.svg'), 'utf8')).toContain('step = min(1/21, 1)')
  })

  it.each([
    [
      'csv',
      /^method,status,iterations,evaluations,seconds,residual\n"subgradient-extragradient, step = 1\/5",stopped,26,[^\n]*\n$/,
    ],
    ['markdown', /^\| method .*\n\| -.*\n\| subgradient.* 26 \|/],
    ['latex', /^\\begin\{tabular\}[\s\S]* \$26\$ &/],
  ])('prints %s', async (format, pattern) => {
    expect(
      (await compare(...rule, '--methods', 'subgradient-extragradient', '--step', '1/5', '--format', format)).stdout,
    ).toMatch(pattern)
  })

  it('refuses a parameter that no chosen method has', async () => {
    expect(await compare('--methods', 'auto,extragradient', '--alpha', '0.1')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--alpha'),
    })
  })

  it('exits with 1 when every run fails', async () => {
    expect((await cli(['compare', '-', '--methods', 'auto'], { input: 'variables: [a]\noperator: [1]' })).status).toBe(
      1,
    )
  })
})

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
