import type { Certificate, Objection } from './certificate/certificate.js'
import type { Status } from './result.js'

export interface Circumstances {
  readonly certificate: Certificate
  readonly tolerance: number
  readonly isAuto: boolean
  readonly hasMaps: boolean
  /** What the set or the course had to say. */
  readonly detail: string
}

function short(value: number): string {
  return Number.isFinite(value) ? value.toExponential(1) : 'not finite'
}

const objections: Readonly<Partial<Record<Objection, string>>> = {
  'fixed-point': ' The point is not fixed by every map.',
  outside: ' The projected point fails the membership test of its own set: check the set with checkProjection.',
  'ill-conditioned':
    ' The residual is small, but F is so flat in some direction that a solution may be far off, or missing.',
  'not-convex': ' The gradient at the point contradicts those beside it: f(x,·) is not convex there, or has a cusp.',
  drift: ' The residual is small only because the point has drifted far out.',
}

function standing({ certificate: { residual, objection }, tolerance }: Circumstances): string {
  const reason = (objection && objections[objection]) ?? ''
  return `The residual is ${short(residual)}, against a tolerance of ${short(tolerance)}.${reason}`
}

function stallAdvice({ certificate, isAuto, hasMaps, detail }: Circumstances): string {
  if (detail) return `${detail[0].toUpperCase()}${detail.slice(1)}. Try simpler or better scaled constraints.`
  if (certificate.residual < 1e-11 && certificate.objection === 'residual')
    return 'Rounding error allows no more: loosen the tolerance.'
  if (hasMaps) return 'The problem and its maps may have no solution in common: try it with fewer of them.'
  if (!isAuto) return 'Try another step, or the method auto.'
  return 'The problem may have no solution, or may not be pseudomonotone or continuous: check it, or try another start.'
}

/** What happened, and what to try. */
export function messageFor(status: Status, at: Circumstances): string {
  const { certificate, tolerance, isAuto, detail } = at
  const orAuto = isAuto ? '' : ', or use the method auto'
  switch (status) {
    case 'solved':
      return `The residual ${short(certificate.residual)} meets the tolerance ${short(tolerance)}.${detail}`
    case 'stopped':
      return `The iterate changed by at most ${short(tolerance)}, which proves nothing of its accuracy. The residual is ${short(certificate.residual)}.`
    case 'iteration-limit':
      return `The iteration limit was reached. ${standing(at)} Raise the limit or loosen the tolerance${orAuto}.`
    case 'time-limit':
      return `The time limit was reached. ${standing(at)} Raise the limit or loosen the tolerance${orAuto}.`
    case 'interrupted':
      return `The run was interrupted. ${standing(at)} To go on, start again from this point.`
    case 'stalled':
      return `The run stopped making progress. ${standing(at)} ${stallAdvice(at)}`
    case 'diverged':
      return `The iterates diverge: the problem seems unbounded, with no solution. Check the signs in it, or bound the set${isAuto ? '' : '; a step that is too long has the same effect'}.`
    case 'empty-set':
      return `There is no feasible point: ${detail}. Check the constraints.`
    case 'undefined':
      return `F or a map is undefined (not finite) at a point that the run needed. Restrict the set to its domain, or start inside it${orAuto && `${orAuto}, which stays in the set`}.`
  }
}
