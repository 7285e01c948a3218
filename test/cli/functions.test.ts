import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cli } from '../support/command.js'
import { scratchFolder } from '../support/folders.js'

const pair = `space: {L2: {interval: [0, 1], nodes: m, breakpoints: [0.25]}}
where: {m: 32}
variables: [u, v]
numbers: [c]
minimize: integral((u - 3 t)^2 + (v - t)^2) + (c - 7)^2
set: u + v <= 1`
const membrane = `space: {H10: {rectangle: [[0, 1], [0, 2]], nodes: [m, 3]}}
where: {m: 7}
minimize: integral(norm(grad(x))^2 / 2 - x)`

test('several functions are a table, and a constraint between them one line', async () => {
  const { stdout } = await cli(['solve', '-'], { input: pair })
  expect(stdout).toMatch(/c = 7\n\n +t +u +v\n/)
  expect(stdout).toMatch(/\n +0\.5 +1 +0\n/)
  expect(stdout).toMatch(/u \+ v <= 1 +binds for t from 0\.25\d* to 0\.99\d*\n/)
  expect((await cli(['solve', '-', '--format', 'csv'], { input: pair })).stdout).toMatch(/^t,u,v,weight,c\r?\n/)
})

test.each([
  [
    pair,
    'm=48',
    (answer) => [answer.functions.v.length, answer.nodes.length, answer.numbers.c],
    [32, 32, expect.closeTo(7, 8)],
  ],
  [membrane, 'm=15', (answer) => answer.nodes.map((side) => side.length), [7, 3]],
])('an answer is a start on another mesh: %#', async (problem, where, shape, wanted) => {
  const folder = scratchFolder({ 'p.yaml': problem })
  const first = (await cli(['solve', 'p.yaml', '--json'], { folder })).stdout
  expect(shape(JSON.parse(first))).toEqual(wanted)
  writeFileSync(join(folder, 'a.json'), first)
  const flags = ['--method', 'extragradient', '--step', '1e-12', '--iterations', '1', '--json']
  const again = JSON.parse(
    (await cli(['solve', 'p.yaml', '--where', where, '--start', 'a.json', ...flags], { folder })).stdout,
  )
  expect(again.objective / JSON.parse(first).objective).toBeCloseTo(1, 2)
})

test('a half-line is shown on its own scale, however the nodes crowd', async () => {
  const input = `space: {L2: {interval: [0, Infinity], weight: exp(-t / 20), nodes: 64, breakpoints: [0.001]}}
operator: x - 2`
  expect((await cli(['solve', '-'], { input })).stdout).toMatch(/x\(100\) += 2/)
})

test('the switches of a control are shown', async () => {
  const input = `space: {L2: {interval: [0, 1], nodes: auto}}
operator: t^2 - 1/2
set: 0 <= x <= 1`
  expect((await cli(['solve', '-'], { input })).stdout).toContain('a switch at t = 0.70710678\n')
})
