// What only a space of functions gives a formula: integral, derivative, grad, and the value of a function at a point.
import { refuse } from '../../fault.js'
import type { Expr, Origin } from '../../graph/graph.js'
import { requireLimits } from '../builtin/sums.js'
import { bind, type Place, type Reader } from '../place.js'
import type { Syntax } from '../text/syntax.js'
import { eachEntry, exprOf, functionValue, isFixed, numberValue, type Value } from '../values.js'
import { GridMesh } from './grid-mesh.js'
import type { Mesh, Point } from './mesh.js'
import { pairOf } from './pairs.js'

function meshFor(name: string, { scope }: Place): Mesh {
  return (
    scope.mesh ??
    refuse(`${name} needs a space of functions, such as L2; in ℝⁿ write ${name === 'integral' ? 'sum' : 'diff'}`)
  )
}

/** Without variables of its own, an integral runs over the coordinates. */
export function readIntegral(read: Reader, { args: [integrand, ...rest], text }: Syntax, place: Place): Value {
  const mesh = meshFor('integral', place)
  const { names, size } = mesh
  const [variables, limits] = [rest.slice(0, names.length), rest.slice(names.length)]
  const hasRightLimits = limits.length === 0 || (limits.length === 2 && names.length === 1)
  if (!integrand || !hasRightLimits || variables.some(({ kind }) => kind !== 'name')) refuse(usage(mesh))
  const level = place.level + 1
  if (variables.length > 0 && variables.length < names.length) {
    const axis = names.indexOf(variables[0].name)
    if (axis < 0 || !(mesh instanceof GridMesh)) refuse(usage(mesh))
    const lines = mesh.lineIntegral(exprOf(read(integrand, place), size), axis, level)
    return lines.indices.includes(mesh.along) ? functionValue(mesh, lines) : numberValue(lines)
  }
  const whole = variables.every(({ name }, k) => name === names[k]) ? read(integrand, place) : undefined
  const ends = limits.map((end) => read(end, place))
  requireLimits(ends)
  let isFunction = ends.some((end) => end.kind === 'vector')
  const at = (point: Point): Expr => {
    if (whole) return mesh.valueAt(exprOf(whole, size), point)
    const inner = variables.reduce((outer, { name }, k) => bind(outer, name, numberValue(point[k])), place)
    const value = read(integrand, inner)
    isFunction ||= value.kind === 'vector'
    return exprOf(value, size)
  }
  const bounds = ends.map((end) => exprOf(end, size))
  const result = mesh.integral(at, level, bounds, { text, path: place.path })
  return isFunction ? functionValue(mesh, result) : numberValue(result)
}

const usage = ({ names }: Mesh): string =>
  names.length === 1
    ? 'write integral(e), integral(e, s) or integral(e, s, from, to)'
    : 'write integral(e), integral(e, t1), integral(e, t2) or integral(e, s1, s2)'

/** derivative(u), derivative(u, t1) or grad(u) */
export function readSlope(read: Reader, { name, args: [target, variable, ...rest] }: Syntax, place: Place): Value {
  const mesh = meshFor(name, place)
  const { names, size } = mesh
  const isGradient = name === 'grad'
  const axis = variable ? names.indexOf(variable.kind === 'name' ? variable.name : '') : names.length === 1 ? 0 : -1
  if (!target || rest.length > 0 || (isGradient ? variable || names.length === 1 : axis < 0))
    refuse(
      names.length === 1
        ? 'on an interval write derivative(u)'
        : 'write grad(u), derivative(u, t1) or derivative(u, t2)',
    )
  const value = read(target, place)
  const body = exprOf(value, size)
  // Within integral(…, s), x(s) is a number to the reader, and its derivative would come out as 0.
  if (value.kind === 'number' && (!isFixed(value) || body.indices.length > 0))
    refuse(`this is a number, not a function; for a slope at a point, write ${name}(u)(${mesh.samplePoint})`)
  if (isGradient) return pairOf(mesh, [mesh.slope(body, 0), mesh.slope(body, 1)])
  return functionValue(mesh, mesh.slope(body, axis))
}

/** f(time) or f(t1, t2) */
export function evaluateAt(mesh: Mesh, f: Value, point: readonly Value[], origin?: Origin): Value {
  if (!point.every(isFixed))
    refuse('the time at which a function is taken may not depend on the unknown; for a product write *')
  return eachEntry(point, (...times) => mesh.valueAt(exprOf(f, mesh.size), times, origin))
}
