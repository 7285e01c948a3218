// A run of `auto` that lies within the one that the driver sees, and so needs no clock, no trace and no words.

import { autoCourse } from '../auto/auto-course.js'
import { type Failure, type Reports, reportOf } from '../auto/report.js'
import type { Finding, Ruling } from '../certificate/finding.js'
import { type Judge, judgedAt } from '../judge.js'
import { settingsOf } from '../options.js'

/** Where an inner run ended, and why, if the point was not good enough. */
interface Arrival<V> {
  readonly x: V
  readonly finding?: Finding<V>
  readonly failure?: Failure<V>
}

/** What an inner run is after. By default it is a certified point, at any cost. */
export interface Aim {
  readonly tolerance: number
  readonly mostEvaluations?: number
  readonly isEnough?: (certificate: Ruling) => boolean
}

/** It reports its iterates, none of them as a candidate. The judge's oracle must recycle nothing. */
export function* innerRun<V>(judge: Judge<V>, from: V, aim: Aim): Reports<V, Arrival<V>> {
  const { tolerance, mostEvaluations = Infinity, isEnough = ({ ok }) => ok } = aim
  const { problem, f } = judge.oracle
  const course = autoCourse(judge, settingsOf(problem, { tolerance, warmStart: from }))
  const lastly = (failure: Failure<V>): Arrival<V> => {
    const finding = judgedAt(judge, { x: course.best ?? course.x, isFeasible: false })
    return isEnough(finding.certificate) ? { x: finding.x, finding } : { x: finding.x, failure }
  }
  for (let k = 0, limit = f.count + mostEvaluations; f.count <= limit; ) {
    const outcome = course.advance(k)
    if (outcome === 'refuted') return { x: course.x, failure: course.refutation }
    if (outcome === 'stalled' || outcome === 'ran away') return lastly(outcome)
    if (!(course.change < Infinity)) return { x: course.x, failure: 'undefined' }
    yield outcome === 'paused' ? undefined : reportOf(course.x, course.estimate, false)
    if (outcome === 'paused' || !course.isCandidate(++k)) continue
    const finding = judgedAt(judge, course)
    if (isEnough(finding.certificate)) return { x: finding.x, finding }
    if (!course.rejected(k, finding)) break
  }
  return lastly('stalled')
}
