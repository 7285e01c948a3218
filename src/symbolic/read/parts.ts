// Formulas in a composed space, whose parts are their variables.
import type { Chart, Leaf } from '../../space/chart.js'
import { type Domain, sidesOf } from '../../space/function/domain.js'
import { functionBlocks } from '../../space/meaning.js'
import { isSameSpace } from '../../space/same-space.js'
import { refuse, within } from '../fault.js'
import type { Entries } from '../graph/tables.js'
import { Indices } from './model/indices.js'
import { lengthOf, type Variable } from './names.js'
import { conditionOf } from './relations.js'
import { type Formula, type FormulaOptions, Scope, type SpaceScope } from './scope.js'
import { entriesOver, readList } from './shapes.js'
import { concatenate, vectorValue } from './values.js'

/** A formula, or a list of them, for each variable by its name. */
export type FormulasByName = Readonly<Record<string, Formula | readonly Formula[]>>

/** `price`, or `x2` in a tuple, or `plant_output1` further down. */
function nameOf({ path }: Leaf): string {
  return path
    .replace(/\[(\d+)\]/g, (_, k) => `.${Number(k) + 1}`)
    .replace(/(?<=\D)\.(?=\d)/g, '')
    .replaceAll('.', '_')
}

/** The space of the parts that are functions, if they share one. Otherwise formulas see them as lists of values. */
function baseOf(leaves: readonly Leaf[]): Domain | undefined {
  const functions = leaves.map(({ H }) => H).filter((H) => functionBlocks(H).length > 0) as Domain[]
  const meshOf = (H: Domain): string =>
    sidesOf(H)
      .map(({ nodes }) => `${nodes[0]} ${nodes.at(-1)}`)
      .join()
  const isShared = (H: Domain): boolean =>
    functionBlocks(H)[0].space === H && isSameSpace(H, functions[0]) && meshOf(H) === meshOf(functions[0])
  return functions.every(isShared) ? functions[0] : undefined
}

/** `options.variables` renames the parts, or names all the coordinates. */
export function scopeOfParts<V>(
  { space, leaves }: Chart<V>,
  options: FormulaOptions,
  unknowns?: readonly string[],
): Scope {
  const { variables: names = leaves.map(nameOf) } = options
  const base = baseOf(leaves)
  if (names.length !== leaves.length && base)
    refuse(`the space has ${leaves.length} parts, but there are ${names.length} names`, ['variables'])
  if (names.length !== leaves.length || names[0] === '') return new Scope(space, options, unknowns)
  const isFunction = (k: number): boolean => base !== undefined && functionBlocks(leaves[k].H).length > 0
  const axes = leaves.map(({ H }, k) =>
    isFunction(k) || H.dimension === 1 ? [] : [{ name: `${names[k]}_index`, size: H.dimension }],
  )
  const declarations = names.map((name, k) => name + axes[k].map((axis) => `[${axis.name}]`).join())
  const [functions, numbers] = [true, false].map((kind) => declarations.filter((_, k) => isFunction(k) === kind))
  const declared = base ? { base, variables: functions, numbers } : { variables: numbers }
  const scope = new Scope(space, { ...options, ...declared, indices: new Indices(axes.flat()) }, unknowns)
  // The scope has put the functions before the numbers, but in the space they may come in any order.
  const laidOut = [...scope.variables.values()]
  const order = [...functions, ...numbers]
  scope.variables.clear()
  for (const [k, { from }] of leaves.entries()) {
    const variable = laidOut[order.indexOf(declarations[k])]
    scope.variables.set(variable.name, { ...variable, first: from })
  }
  return scope
}

/** The formulas of all the variables, end to end. A relation stands for its difference. */
export function readByName(scope: SpaceScope, formulas: FormulasByName): Entries {
  const names = [...scope.variables.keys()]
  const stray = Object.keys(formulas).find((name) => !scope.variables.has(name))
  if (stray !== undefined || names.length === 0)
    refuse(
      names.length > 0
        ? `"${stray}" is no variable; they are ${names.join(', ')}`
        : 'there are no variables to give formulas for',
    )
  const entriesOf = (variable: Variable): Entries => {
    const source = formulas[variable.name] ?? refuse(`${variable.name} needs a formula too`)
    const { difference } = conditionOf(readList(scope, source, [variable.name], lengthOf(variable)))
    return entriesOver(scope, variable, difference)
  }
  return concatenate(
    [...scope.variables.values()].map((each) => vectorValue(within([each.name], () => entriesOf(each)))),
  ).entries
}
