import { describe, expect, test } from 'vitest'
import { factorise } from '../../src/linalg/factorise.js'
import { multiply, sparseMatrix } from '../../src/linalg/matrix.js'
import { factored } from '../../src/linalg/portable/multifrontal.js'
import { Frontal, planFor } from '../../src/linalg/sparse/frontal.js'
import { SparseLdu } from '../../src/linalg/sparse/ldu.js'
import { borrowMachine, Machine } from '../../src/linalg/sparse/machine.js'
import { backwardError, banded, grid, saddle, shuffled } from '../generated/matrices.mjs'
import { draws } from '../generated/random.mjs'

const assembled = ({ n, entries }) => sparseMatrix(n, n, entries)
const plain = () => Machine.plain
const bytesOf = (array) => Buffer.from(array.slice().buffer)

/** Grids side by side, with stray edges, vertices of their own and one that touches half of the rest. */
function patchwork(r, sides, strays) {
  const entries = []
  let n = r.integer(1, 20)
  for (const part of sides.map((each) => grid(each))) {
    for (const [i, j, value] of part.entries) entries.push([n + i, n + j, value])
    n += part.n
  }
  const join = (i, j) => entries.push([i, j, 0.01], [j, i, 0.01])
  for (let k = 0; k < strays; k++) join(r.integer(0, n - 1), r.integer(0, n - 1))
  for (let j = 2; j < n; j += 2) join(0, j)
  for (let i = 0; i < n; i++) entries.push([i, i, i === 0 ? n : 1])
  const order = shuffled(r, n)
  return { n, entries: entries.map(([i, j, value]) => [order[i], order[j], value]) }
}

describe('WebAssembly and JavaScript give the same bits', () => {
  test('and WebAssembly is in use', () => {
    expect(borrowMachine(0)).not.toBe(Machine.plain)
  })

  test.each([true, false])('units, with one energy: %s', (hasOneEnergy) => {
    const { rows, rowStart, columnOf, values } = assembled(grid([9, 7], 0.3))
    const [quick, slow] = [borrowMachine(0), Machine.plain].map((machine) => {
      const { code } = machine
      const shared = (numbers) => {
        const { handle, view } = machine.vector(numbers.length)
        view.set(numbers)
        return handle
      }
      const graph = code.newGraph(rows, machine.share(rowStart), machine.share(columnOf))
      const [nodes, looseness] = [Int32Array.of(3, rows + 5, 8), Int32Array.of(0, 0, 1)].map((v) => machine.share(v))
      const anchors = code.newAnchors(3, nodes, shared([1, -2, 30]), looseness)
      const { handle, view } = machine.vector(2 * rows)
      code.findLevels(graph, shared(values.map((value) => Math.log(Math.abs(value)))), anchors, hasOneEnergy, handle)
      view.set(view.map(Math.exp))
      code.balanceUnits(graph, shared(values), handle)
      return view.slice()
    })
    expect(quick.every((unit) => unit > 0 && unit < Infinity)).toBe(true)
    expect(bytesOf(quick).equals(bytesOf(slow))).toBe(true)
  })

  test.each([
    [
      'symmetric',
      (r) =>
        patchwork(
          r,
          [
            [9, 9, 9],
            [20, 7],
          ],
          30,
        ),
      true,
      -1,
    ],
    ['unsymmetric', () => grid([11, 9, 10], 0.7), false, -1],
    ['with delays', (r) => saddle(r, 400, 300), false, 0.5],
    ['dissected', (r) => patchwork(r, [[13, 13, 13]], 2500), true, -1],
  ])('fronts, %s', (_, make, asSymmetric, threshold) => {
    const r = draws(1)
    const system = make(r)
    const K = assembled(system)
    const b = r.list(system.n)
    const [quick, slow] = [borrowMachine, plain].map((borrow) => {
      const plan = planFor(K, 100, borrow)
      const frontal = new Frontal(plan, 1e6, borrow)
      const x = Float64Array.from(b)
      frontal.values.view.set(K.values)
      frontal.d.view.fill(0)
      expect(frontal.factor(asSymmetric, threshold)).toBe(factored)
      frontal.solve(x)
      expect(backwardError(system, x, b)).toBeLessThan(1e-13)
      return Buffer.concat([plan.block, frontal.pivots, x].map(bytesOf))
    })
    expect(quick.equals(slow)).toBe(true)
  })

  test('a band', () => {
    const K = assembled(banded(draws(2), 300, 4, 3))
    const [quick, slow] = [borrowMachine, plain].map((borrow) => {
      const x = new Float64Array(300).fill(1)
      factorise(K, borrow).solve(x)
      return x
    })
    expect(quick).toEqual(slow)
  })
})

test('any pattern is ordered and solved', () => {
  for (let seed = 0; seed < 60; seed++) {
    const r = draws(seed)
    const sides = r.list(r.integer(0, 3), () => r.list(r.integer(1, 3), () => r.integer(1, 13)))
    const system = patchwork(r, sides, r.pick([0, 5, 500]))
    const ldu = SparseLdu.of(assembled(system))
    const b = r.list(system.n)
    expect(ldu.factor(new Float64Array(system.n))).toBe(true)
    expect(backwardError(system, ldu.solve(Float64Array.from(b)), b)).toBeLessThan(1e-14)
    ldu.release()
  }
  expect(SparseLdu.of(sparseMatrix(0, 0, [])).factor(new Float64Array(0))).toBe(true)
})

test('the ordering leaves a tree without fill, and a cube with the work of nested dissection', () => {
  const r = draws(3)
  const n = 3000
  const entries = r.list(n - 1, (i) => [i + 1, r.integer(0, i), 1])
  expect(SparseLdu.of(assembled({ n, entries })).work).toBe(2 * n - 1)
  // Minimum degree alone takes 4.8 side⁶.
  expect(SparseLdu.of(assembled(grid([20, 20, 20]))).work).toBeLessThan(2.5 * 20 ** 6)
})

test('factors that cannot fit in memory are refused', () => {
  const n = 40000
  const entries = []
  for (const step of [1, 211, 4099, 7919, 12347, 15013])
    for (let i = 0; i < n; i++) entries.push([i, (i * step + 1) % n, 1], [i, (i * i + step) % n, 1])
  expect(SparseLdu.of(assembled({ n, entries }))).toBeUndefined()
})

describe('a quasi-definite matrix', () => {
  const r = draws(4)
  const [n, m] = [300, 200]
  const K = assembled(saddle(r, n, m))
  const signs = Int8Array.from({ length: n + m }, (_, i) => (i < n ? 1 : -1))
  const b = Float64Array.from(r.list(n + m))

  test.each(['symmetric', 'unsymmetric'])('takes new %s values, and loses the unknowns that are removed', (kind) => {
    const ldu = SparseLdu.of(K)
    const values = K.values.map((value) => value * (kind === 'symmetric' ? 3 : r.uniform(1, 1.1)))
    const d = Float64Array.from(signs, (sign, i) => sign * (i % 5 === 0 ? Infinity : 0.5))
    expect(ldu.factor(d, values, { least: 1e-12, replacement: 1e-7 })).toBe(true)
    expect(ldu.pivots.filter((pivot) => pivot > 0)).toHaveLength(n)
    const x = ldu.solve(b.map((value, i) => (i % 5 === 0 ? Number.NaN : value)))
    multiply({ ...K, values }, x).forEach((sum, i) => {
      if (i % 5 === 0) expect(Math.abs(x[i])).toBe(0)
      else expect(sum + d[i] * x[i]).toBeCloseTo(b[i], 11)
    })
  })

  test('has its pivots replaced where they are tiny', () => {
    const ldu = SparseLdu.of(sparseMatrix(5, 5, []))
    const d = Float64Array.of(2, 1e-20, -1e-20, 0, -3)
    expect(ldu.factor(d)).toBe(false)
    expect(ldu.factor(d, undefined, { least: 1e-12, replacement: 0.25 })).toBe(true)
    expect([...ldu.solve(Float64Array.of(1, 1, 1, 1, 3))]).toEqual([0.5, 4, -4, 4, -1])
  })
})

test('a crowd of small factors does not take a WebAssembly memory each', () => {
  const crowd = Array.from({ length: 500 }, () => borrowMachine(0))
  expect(crowd.at(-1)).toBe(Machine.plain)
  for (const machine of crowd) machine.release()
  expect(borrowMachine(0)).not.toBe(Machine.plain)
})

test('refactoring keeps the values of the last call, until they are released', () => {
  const K = assembled(grid([8, 9], 0.4))
  const [d, b] = [new Float64Array(K.rows).fill(3), Float64Array.from(draws(1).list(K.rows))]
  const doubled = K.values.map((value) => 2 * value)
  const ldu = SparseLdu.of(K)
  ldu.factor(new Float64Array(K.rows), doubled)
  expect(ldu.refactor(d)).toBe(true)
  const x = ldu.solve(b.slice())
  for (const [i, value] of multiply(K, x).entries()) expect(2 * value + 3 * x[i]).toBeCloseTo(b[i], 12)
  ldu.release()
  expect(ldu.refactor(d)).toBeUndefined()
})
