import { describe, expect, it } from 'vitest'
import { cli } from '../support/command.js'

// Every point solves these, so the nearest solution is the start itself.
const named = 'variables: [a, b]\noperator: [0, 0]\nsolver: { nearest: true }'
const unnamed = 'operator: [0, 0]\nsolver: { nearest: true }'
const onInterval = 'space: { L2: { interval: [0, 1], nodes: 20 } }\noperator: 0\nsolver: { nearest: true }'

const from = (input: string, answer: unknown, command = ['solve']) =>
  cli([...command, '-', '--json', '--start', 'old.json'], {
    input,
    files: { 'old.json': typeof answer === 'string' ? answer : JSON.stringify(answer) },
  })

describe('an earlier answer', () => {
  it.each([
    ['by name', named, { variables: ['b', 'a'], solution: [2, 1] }],
    ['by position if it has no names', named, { solution: [1, 2] }],
    ['by position if the file has none', unnamed, { variables: ['b', 'a'], solution: [1, 2] }],
  ])('is matched %s', async (_, input, answer) => {
    expect(JSON.parse((await from(input, answer)).stdout).solution).toEqual([1, 2])
  })

  it('is interpolated from its nodes', async () => {
    const { nodes, solution } = JSON.parse((await from(onInterval, { nodes: [0, 0.5, 1], solution: [1, 0, 1] })).stdout)
    expect(solution).toEqual(nodes.map((t) => expect.closeTo(Math.abs(2 * t - 1), 12)))
  })

  it('spares a second run its work', async () => {
    const input = 'space: { L2: { interval: [0, 2] } }\noperator: x + x^3 - exp(t)\nsolver: { method: extragradient }'
    const first = (await cli(['solve', '-', '--json'], { input })).stdout
    expect(JSON.parse(first).iterations).toBeGreaterThan(20)
    expect(JSON.parse((await from(input, first)).stdout).iterations).toBe(1)
    expect(
      JSON.parse((await from(input, first, ['compare', '--method', 'extragradient'])).stdout).rows[0].iterations,
    ).toBe(1)
  })

  it.each([
    [named, { variables: ['a', 'c'], solution: [1, 2] }, 'it has no value for b'],
    [named, { variables: ['a', 'b', 'c'], solution: [1, 2, 3] }, 'a value too many, for c'],
    [named, { solution: [1] }, 'it has 1 value for 2 unknowns'],
    [named, { solution: [1, null] }, 'entry 2 of its "solution"'],
    [named, { variables: ['a'], solution: [1, 2] }, 'one for each entry'],
    [named, { nodes: [0, 1], solution: [1, 2] }, 'it holds a function'],
    [named, { rows: [] }, 'rows, not one answer'],
    [named, 'a = 1', 'it is not JSON'],
    [named, '', 'it is empty'],
    [onInterval, { solution: [1, 2] }, 'it has no "nodes"'],
    [onInterval, { nodes: [0, 1, 2], solution: [1, 2, 3] }, 'the interval is [0, 1]'],
    [onInterval, { nodes: [0, 0.1, 0.2], solution: [1, 2, 3] }, 'its nodes run from 0 to 0.2'],
    [onInterval, { nodes: [1, 0], solution: [1, 2] }, 'rising numbers'],
  ])('%#: is refused if it does not fit', async (input, answer, reason) => {
    expect(await from(input, answer)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(reason) })
  })

  it('is never overwritten', async () => {
    expect((await from(named, { solution: [1, 2] }, ['solve', '--trace', 'old.json'])).stderr).toContain(
      'the file of --start',
    )
  })

  it('must exist', async () => {
    expect((await cli(['solve', '-', '--start', 'gone.json'], { input: named })).stderr).toContain(
      'there is no such file',
    )
  })
})
