// The judge of a monotone inclusion, which is solved and certified in another form.
import type { OpenProblem } from '../../problem/open-problem.js'
import { once } from '../../space/memo.js'
import { type Reports, reportOf } from '../auto/report.js'
import { type Finding, type Judged, type Ruling, refused, unjudged } from '../certificate/finding.js'
import { radiusOf, type Standard } from '../certificate/verdict.js'
import type { Judge, JudgeOf } from '../judge.js'
import { formsOf } from '../linearise/coordinates.js'
import { innerOracle } from '../run/inner-problem.js'
import { innerRun } from '../run/inner-run.js'
import { type Form, withOneResolvent, withTwoResolvents } from './forms.js'
import { hidesForce } from './hidden-force.js'
import { longestSteps, outsideDomains, scaleOf } from './steps.js'

const unitsApart =
  'The point could not be judged: a resolvent pushes some unknown too faintly to show at a step that suits the rest. Check that there is a solution, and choose units for the unknowns that are more alike.'

type MakeForm<V, W> = (
  oracle: OpenProblem<V>,
  longest: readonly number[],
  standard: Standard,
  judgeOf: JudgeOf,
) => Form<V, W>

function judgeThrough<V, W>(
  stated: OpenProblem<V>,
  makeForm: MakeForm<V, W>,
  standard: Standard,
  judgeOf: JudgeOf,
): Judge<V> {
  const { problem, work, start } = stated
  const { tolerance } = standard
  const oracle = innerOracle(stated, problem, work.detach(start))
  // These call the resolvents, so they wait until the run has begun.
  const longest = once(() => longestSteps(oracle))
  const form = once(() => makeForm(oracle, longest(), standard, judgeOf))
  const scale = once(() => scaleOf(oracle, longest()))
  const blind = new WeakSet<Ruling>()

  const certify = (point: V): Finding<V> => {
    const { judge, lift, lower, step } = form()
    const x = work.detach(point)
    // Where the domains do not meet, the forces that hold x between them grow until they drown the gap.
    const outside = outsideDomains(oracle, x) / Math.max(problem.space.norm(x), scale())
    if (outside > tolerance) return { certificate: refused(unjudged.certificate, 'residual', outside) }
    const { certificate, witness, unsettled } = judge.certify(lift(x))
    const steps = { step: step ?? certificate.step, longest: longest() }
    if (!certificate.ok || !hidesForce(oracle, x, steps, radiusOf(tolerance)))
      return { certificate, unsettled, witness: witness === undefined ? undefined : lower(witness) }
    const ruling = refused(certificate, 'ill-conditioned')
    blind.add(ruling)
    return { certificate: ruling }
  }

  function* route(from: V): Reports<V> {
    const { judge, begin, lower, reached } = form()
    const run = innerRun(judge, begin(from), { tolerance })
    let next = run.next()
    for (; !next.done; next = run.next()) yield next.value && reportOf(lower(next.value.x), next.value.estimate, false)
    const { x, failure = 'stalled' } = next.value
    if (failure === 'undefined') return failure
    reached?.(x)
    yield reportOf(lower(x), 0, true)
    return failure === 'stalled' ? failure : 'ran away'
  }

  const explain = ({ x, certificate }: Judged<V>): string | undefined => {
    if (blind.has(certificate)) return unitsApart
    const isOfSelection = certificate.ok || certificate.objection === 'selection'
    return isOfSelection ? form().judge.explain?.({ x: form().lift(x), certificate }) : undefined
  }

  const residual = (x: V): number => form().residual(work.detach(x))
  return { ...formsOf(stated), certify, residual, route, explain }
}

export function inclusionJudge<V>(stated: OpenProblem<V>, standard: Standard, judgeOf: JudgeOf): Judge<V> {
  return stated.resolvents.length === 2
    ? judgeThrough(stated, withTwoResolvents<V>, standard, judgeOf)
    : judgeThrough(stated, withOneResolvent<V>, standard, judgeOf)
}
