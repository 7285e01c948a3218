import { describe, expect, it } from 'vitest'
import { Grid, sweptAssignment } from '../../src/cli/flags/grid.js'

const parameters = (...flags: string[]) => flags.reduce((earlier, flag) => sweptAssignment(flag, earlier), [])

describe('the values of a parameter', () => {
  it.each([
    ['30:10:60', [30, 40, 50, 60]],
    ['30:20:65', [30, 50]],
    ['1:3', [1, 2, 3]],
    ['3:1', [3, 2, 1]],
    ['5:5', [5]],
    ['60 : -15 : 30', [60, 45, 30]],
    ['0:0.1:1', [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]],
    ['-0.3:0.1:0.1', [-0.3, -0.2, -0.1, 0, 0.1]],
    ['1e9:0.1:1000000000.3', [1e9, 1000000000.1, 1000000000.2, 1000000000.3]],
    ['1e-20:1e-20:3e-20', [1e-20, 2e-20, 3e-20]],
    ['0:1/3:1', [0, 1 / 3, 2 / 3, 1]],
    ['0:1/6:0.5', [0, 1 / 6, expect.closeTo(1 / 3, 15), 0.5]],
    ['30, 1:2, 1/4', [30, 1, 2, 0.25]],
    ['[1, 2],[3, 4]', ['[1, 2]', '[3, 4]']],
    ['min(a, 2),v[1:2],a > 1 ? 2 : 3', ['min(a, 2)', 'v[1:2]', 'a > 1 ? 2 : 3']],
  ])('%s', (text, values) => {
    expect(parameters(`cap=${text}`)).toEqual([{ name: 'cap', values }])
  })

  it.each([
    ['30:60:10', 'a step of 60 does not lead from 30 to 10'],
    ['0:1:0.1', 'first:step:last'],
    ['0:0.5', 'a step of 1 does not lead'],
    ['1:0:2', 'cannot be 0'],
    ['1:n', '"n" is not a number'],
    ['1:1e999', 'is not a number'],
    ['1:2:3:4', 'first:step:last'],
    ['1,,2', 'empty'],
    ['1,000', 'write 1000'],
    ['0:1e-300:1e300', 'limit of 10,000 runs'],
    ['1:6000,1:6000', 'limit of 10,000 runs'],
  ])('%s is refused', (text, reason) => {
    expect(() => parameters(`cap=${text}`)).toThrow(reason)
  })
})

it('a grid runs its last parameter fastest, and a repeated name gains values', () => {
  const grid = new Grid(parameters('a=1', 'fixed=7', 'b=3,4', 'a=2'))
  expect(grid.points.map((point) => grid.labelAt(point))).toEqual([
    'a = 1, b = 3',
    'a = 1, b = 4',
    'a = 2, b = 3',
    'a = 2, b = 4',
  ])
  expect(grid.whereAt(grid.points[1])).toEqual({ a: 1, fixed: 7, b: 4 })
})

it('the limit is on the whole grid', () => {
  expect(new Grid(parameters('a=1:100', 'b=1:100')).points).toHaveLength(10_000)
  expect(() => parameters('a=1:100', 'b=0:100')).toThrow('limit')
})
