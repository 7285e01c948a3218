// Several methods on one problem, and their table.
import { requireKnownKeys } from '../argument/checks.js'
import type { Problem } from '../problem/problem.js'
import { optionNames, type SolveOptions, settingsOf } from '../solve/options.js'
import { requireRuns } from './history.js'
import { requireLabelled } from './label.js'
import { type ComparedRun, type CompareOptions, contest, contestOptions, requireMethod } from './study/contest.js'
import type { Table } from './table.js'

/** Solves the problem with each method in turn, from the same start and to the same certificate. The keys are labels. */
export async function compareMethods<V>(
  problem: Problem<V>,
  methods: NoInfer<Readonly<Record<string, NonNullable<SolveOptions<V>['method']>>>>,
  options: NoInfer<CompareOptions<V>> = {},
): Promise<ComparedRun<V>[]> {
  requireLabelled('compareMethods: methods', methods, 'methods')
  requireKnownKeys('compareMethods', options, [...contestOptions, ...optionNames])
  for (const [label, method] of Object.entries(methods))
    settingsOf(problem, { method: requireMethod(label, method), nearest: options.nearest })
  const onThrow = (error: unknown): never => {
    throw error
  }
  return contest(problem, new Map(Object.entries(methods)), options, { isWarm: false, onThrow })
}

/** A row for each run: its status, iterations, evaluations, time and true residual, and any error and measure. */
export function comparisonTable<V>(runs: readonly ComparedRun<V>[]): Table {
  requireRuns('comparisonTable', runs)
  const readings = (['error', 'measure'] as const).filter((name) => runs.some((run) => run.result[name] !== undefined))
  return {
    columns: [
      { title: 'method' },
      { title: 'status' },
      { title: 'iterations' },
      { title: 'evaluations' },
      { title: 'seconds', decimals: 5 },
      ...['residual', ...readings].map((title) => ({ title, scientific: true })),
    ],
    rows: runs.map(({ label, result }) => [
      label,
      result.status,
      result.iterations,
      result.evaluations,
      result.seconds,
      result.residual,
      ...readings.map((name) => result[name] ?? null),
    ]),
  }
}
