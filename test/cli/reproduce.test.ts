import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { cli } from '../support/command.js'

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
