// The law that operations change nothing that they are given.
import fc from 'fast-check'
import type { HilbertSpace } from '../../src/index.js'
import { leaves, sameLeaves } from './inspect.js'
import { Breach, type Law, runLaw, untested } from './law.js'
import type { Settings } from './options.js'
import { type LawReport, type LawResult, reportOf } from './report.js'

type Arguments<V> = { readonly x: V; readonly y: V }
export type Operations<V> = Readonly<Record<string, (x: V, y: V) => unknown>>

/** An impure operation shows in almost any case, so purity gets only this share of the runs. */
const runShare = 1 / 4

function copyOf<T>(value: T): T {
  try {
    return structuredClone(value)
  } catch {
    return value
  }
}

/** No operation changes its arguments, the space's zero, or what it returned before. */
export function purity<V>(H: HilbertSpace<V>, elements: fc.Arbitrary<V>, operations: Operations<V>): Law<Arguments<V>> {
  const originals = new WeakMap<object, Arguments<V>>()
  const snapshot = (x: V): unknown[] => {
    const found = leaves(x)
    return found.some((leaf) => typeof leaf === 'number') ? found : [H.inner(x, x)]
  }
  return {
    name: 'purity',
    statement: 'no operation changes its arguments or its earlier results',
    cases: fc.record({ x: elements, y: elements }),
    show: (values) => originals.get(values) ?? values,
    violation: (values) => {
      const { x, y } = values
      if (!originals.has(values)) originals.set(values, copyOf(values))
      const watched = [x, y, H.zero].map((each) => ({ each, before: snapshot(each) }))
      const call = (name: string, first: V, second: V): unknown => {
        const result = operations[name](first, second)
        const changed = watched.findIndex(({ each, before }) => !sameLeaves(before, snapshot(each)))
        if (changed >= 0)
          throw new Breach(`${name} changed ${changed === 2 ? 'the zero of the space' : 'its argument'}`)
        return result
      }
      for (const name in operations) {
        const result = call(name, x, y)
        const before = leaves(result)
        call(name, y, x)
        if (!sameLeaves(before, leaves(result))) throw new Breach(`${name} overwrote a result that it returned before`)
      }
      return 0
    },
  }
}

/** Runs the other laws only if purity holds, since their cases would otherwise change under them. */
export function afterPurity<V>(
  law: Law<Arguments<V>>,
  settings: Settings,
  others: () => readonly LawResult[],
): LawReport {
  const result = runLaw(law, { ...settings, runs: Math.ceil(runShare * settings.runs) })
  if (result.status === 'passed') return reportOf([result, ...others()])
  const rest = { name: 'the other laws', statement: 'they need operations that return, and change nothing' }
  return reportOf([result, untested(rest, settings, 'not run')])
}
