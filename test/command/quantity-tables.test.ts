import { expect, it } from 'vitest'
import { quantityLines } from '../../src/command/answer/listings.js'

const plant = { name: 'plant', size: 2, labels: ['north', 'south'] }
const market = { name: 'market', size: 3, labels: ['east', 'centre', 'west'] }
const counting = (name: string, size: number) => ({ name, size })
const quantity = (name: string, axes, values: number[] | ((k: number) => number), forces?: number[]) => ({
  name,
  axes,
  values: Float64Array.from(
    Array.isArray(values)
      ? values
      : Array.from({ length: axes.reduce((n, { size }) => n * size, 1) }, (_, k) => values(k)),
  ),
  forces: forces && Float64Array.from(forces),
})

it('puts what runs over one index side by side, with F where it is a force', () => {
  const quantities = [
    quantity('rent', [plant], [12.5, 0], [0, 3]),
    quantity('tax', [], [0], [2]),
    quantity('output', [plant], [350, 1.25], [0, 0]),
  ]
  expect(quantityLines(quantities)).toEqual([
    'tax = 0   F = 2',
    '',
    'plant  rent  F(rent)  output',
    '─────  ────  ───────  ──────',
    'north  12.5           350',
    'south   0          3    1.25',
  ])
})

it('makes a grid of two indices, and another of its forces', () => {
  expect(quantityLines([quantity('ship', [plant, market], [0, 2, 3, 4, 5, 6], [7, 0, 0, 0, 0, 0])])).toEqual([
    'ship[plant, market]',
    'plant  east  centre  west',
    '─────  ────  ──────  ────',
    'north     0       2     3',
    'south     4       5     6',
    '',
    'F(ship[plant, market])',
    'plant  east  centre  west',
    '─────  ────  ──────  ────',
    'north     7',
    'south',
  ])
})

it('turns a grid whose second index is long, and gives the extremes of the rows that it leaves out', () => {
  const text = quantityLines([quantity('load', [plant, counting('hour', 100)], (k) => (k === 150 ? 999 : k))]).join(
    '\n',
  )
  expect(text).toMatch(/hour +north +south\n.*\n1 +0 +100\n/)
  expect(text).toMatch(/\n100 +99 +199\n\(least\) +0 +100\n\(greatest\) +99 +999\n… 88 more rows/)
})

it('gives three indices a row for each entry', () => {
  const lines = quantityLines([quantity('flow', [plant, market, counting('year', 2)], (k) => k)])
  expect([lines.length, lines[0], lines[9]]).toEqual([14, 'plant  market  year  flow', 'south  east    2        7'])
})

it('lists only the entries of a large grid that are not 0', () => {
  const axes = [counting('from', 300), counting('to', 400)]
  expect(quantityLines([quantity('flow', axes, (k) => (k === 801 ? 5 : 0))]).slice(2)).toEqual([
    '3     2       5',
    'flow is 0 in 119,999 other rows',
  ])
})

it('folds a wide table, and keeps labels harmless', () => {
  const odd = { name: 'good', size: 1, labels: ['\u001b[2Jtea'] }
  const lines = quantityLines(Array.from({ length: 30 }, (_, k) => quantity(`quantity${k}`, [odd], [k])))
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(120)
  expect(lines.join('\n').match(/quantity\d+/g)).toHaveLength(30)
  expect(lines.join('\n')).not.toContain('\u001b')
})
