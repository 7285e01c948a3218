import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { cli } from '../support/command.js'

describe('compare', () => {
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

describe('reproduce', () => {
  it('prints the rows of all four experiments as JSON', async () => {
    const { status, stdout } = await cli(['reproduce', '--json'])
    const { rows } = JSON.parse(stdout)
    expect([status, ...[1, 2, 3, 4].map((test) => rows.filter((row) => row.test === test).length)]).toEqual([
      0, 1, 22, 30, 33,
    ])
    expect(rows.find((row) => row.test === 4)).toMatchObject({
      ...{ method: 'halpern-subgradient', iterations: 1, published: 1 },
      ...{ error: expect.closeTo(0.447, 3), seconds: expect.any(Number) },
    })
  })

  it('says what was inferred and what cannot be matched', async () => {
    expect((await cli(['reproduce', '4'])).stdout).toMatch(
      / 47 +47 [\s\S]*inferred: αₖ = 1\/\(3k\+3\)[\s\S]*SEA.*cannot be matched[\s\S]*AGRA.*cannot be matched[\s\S]*\nSummary\n\n.*11 of the 11 .*\n.*9 of the 11 /,
    )
  })

  it('plots Test 1, and keeps CSV free of prose', async () => {
    const { stdout, folder } = await cli(['reproduce', '1', '--plot', 'p.svg', '--format', 'csv'])
    expect(stdout).toMatch(/^test,method,setting,published,iterations,error,seconds\n1,halpern-subgradient,[^\n]*\n$/)
    expect(readFileSync(join(folder, 'p.svg'), 'utf8')).toContain('distance to the solution')
  })
})
