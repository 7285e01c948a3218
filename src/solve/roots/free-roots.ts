// An inequality with no set is a system of equations, so the search for a root stands by where the usual engines fail.

import { once } from '../../space/memo.js'
import type { Report, Reports } from '../auto/report.js'
import type { Certifier } from '../certificate/certifier.js'
import type { Ruling } from '../certificate/finding.js'
import { radiusOf } from '../certificate/verdict.js'
import { innerOracle } from '../run/inner-problem.js'
import { type RootCertifier, rootCertifier } from './certifier.js'
import { type Attempt, attemptsFrom } from './search.js'

/** The usual engines take this many steps for each start of the search. They seldom need as many. */
const headStart = 500

/** It reports nothing but a certified root, so a run that finds none ends as it would have without it. */
export class FreeRoots<V> {
  private readonly isAffine: boolean
  private readonly radius: number
  private readonly search: () => { readonly judge: RootCertifier<V>; readonly attempts: Generator<Attempt<V>, void> }

  constructor(
    private readonly certifier: Certifier<V>,
    from: V,
    tolerance: number,
  ) {
    const { oracle } = certifier
    const { problem, start } = oracle
    this.isAffine = problem.bifunction.structure?.F.affine !== undefined
    this.radius = radiusOf(tolerance)
    this.search = once(() => {
      const judge = rootCertifier(innerOracle(oracle, problem, start), { tolerance })
      return { judge, attempts: attemptsFrom(judge, from, tolerance) }
    })
  }

  /** The usual reports, with a turn for the search now and then, and all its turns before their ending. */
  *beside<End>(usual: Reports<V, End>): Reports<V, End> {
    for (let steps = 1; ; ) {
      const { done, value } = usual.next()
      if (done) {
        yield* this.turns(Infinity)
        return value
      }
      if (value && !value.isCandidate && steps++ % headStart === 0) yield* this.turns(1)
      yield value
    }
  }

  *turns(count: number): Reports<V, void> {
    const { judge, attempts } = this.search()
    for (let turn = 0; turn < count; turn++) {
      const { done, value: attempt } = attempts.next()
      if (done) return
      for (const report of attempt)
        yield report?.isCandidate && judge.certify(report.x).certificate.ok ? this.ifCertified(report) : undefined
    }
  }

  /** As a point of the explicit conditions it is spared the prox residual, which takes row j to be that of unknown j. */
  private ifCertified(report: Report<V>): Report<V> | undefined {
    const x = this.certifier.explicit()?.to(report.x)
    const point = x && { x, y: new Float64Array(0), sides: new Int8Array(x.length) }
    return [{ ...report, point }, ...(point ? [report] : [])].find((each) =>
      this.isPlainRoot(this.certifier.certify(each.x, each.point).certificate),
    )
  }

  /**
   * Where the usual engines have failed, F is often rough or flat, and one of many tries would pass the probes by luck.
   * So unless F is affine, only an error that was measured counts, and not one that was merely bounded by the radius.
   */
  private isPlainRoot({ ok, errorEstimate }: Ruling): boolean {
    return ok && (this.isAffine || (errorEstimate ?? Infinity) < this.radius)
  }
}
