// The key `boundary`: the values of functions in H¹ on the edge of their domain.
import { isPinned, pointOfNode, sidesOf } from '../../space/function/domain.js'
import type { SetBuilder } from '../../symbolic/compile/set/builder.js'
import { excerpt, type Path, refuse, suggestion, within } from '../../symbolic/fault.js'
import { valuesOf } from '../../symbolic/graph/tables.js'
import { readValue } from '../../symbolic/read/read.js'
import type { Formula, SpaceScope } from '../../symbolic/read/scope.js'
import { asVector } from '../../symbolic/read/shapes.js'
import { plainName } from '../../symbolic/read/text/spelling.js'
import { isFixed } from '../../symbolic/read/values.js'
import type { ProblemFile } from '../format/format.js'

export function addBoundary(builder: SetBuilder, scope: SpaceScope, source: ProblemFile['boundary']): void {
  const { mesh, variables } = scope
  if (source === undefined || !mesh) return
  const sides = sidesOf(mesh.H)
  if (!mesh.isSobolev) refuse('a function in L2 has no boundary values; use the space H1', ['boundary'])
  if (isPinned(mesh.H))
    refuse('a function in H10 is 0 on the boundary; for other values use the space H1', ['boundary'])
  const functions = [...variables.values()].filter(({ nodes }) => nodes)
  const firsts = new Map(functions.length > 0 ? functions.map(({ name, first }) => [name, first]) : [['x', 0]])
  const given: (readonly [string, Formula, Path])[] =
    typeof source === 'object'
      ? Object.entries(source).map(([key, formula]) => [plainName(key), formula, ['boundary', key]])
      : [...firsts.keys()].map((name) => [name, source, ['boundary']])
  for (const [name, formula, path] of given) {
    within(path, () => {
      const advice = (): string => suggestion(name, [...firsts.keys()], 'the functions')
      const first = firsts.get(name) ?? refuse(`"${excerpt(name)}" is not an unknown function; ${advice()}`)
      const value = readValue(scope, formula, path)
      if (!isFixed(value)) refuse('this may not depend on the unknown')
      // The formula need not be defined inside.
      for (const [k, at] of valuesOf(asVector(scope, value, mesh.size)).entries()) {
        if (!pointOfNode(mesh.H, k).some((t, axis) => sides[axis].interval.includes(t))) continue
        if (!Number.isFinite(at)) refuse(`this must be finite, but ${scope.nameOf(first + k)} would be ${at}`)
        builder.addBounds(first + k, at, at)
      }
    })
  }
}
