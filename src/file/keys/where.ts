// The names that a file declares: its indices, and what stands under `where`.
import { excerpt, Fault, type Path, refuse, within } from '../../symbolic/fault.js'
import { valuesOf } from '../../symbolic/graph/tables.js'
import { limits } from '../../symbolic/limits.js'
import { type Axis, axisNames, labelOf, notALabel } from '../../symbolic/read/model/axis.js'
import { Indices, positionIn } from '../../symbolic/read/model/indices.js'
import { declared, requireName } from '../../symbolic/read/names.js'
import { readValue } from '../../symbolic/read/read.js'
import { type Definition, type Formula, type FormulaOptions, Scope } from '../../symbolic/read/scope.js'
import { plainName } from '../../symbolic/read/text/spelling.js'
import { describe, isFixed, knownNumber, settled } from '../../symbolic/read/values.js'
import { isRecord } from '../format/decoders.js'
import { type ByLabel, isFile, type MatrixSource, type ProblemFile } from '../format/format.js'
import type { Sources } from '../sources.js'

function labelledAxis(name: string, labels: readonly string[], path: Path): Axis {
  const seen = new Set<string>()
  for (const [k, label] of labels.map(plainName).entries()) {
    if (label === '') refuse('a label may not be empty', [...path, k])
    if (seen.has(label)) refuse(`the label "${excerpt(labels[k])}" is given twice`, [...path, k])
    seen.add(label)
  }
  return { name, size: labels.length, labels: labels.map((label) => label.trim()) }
}

/** A count, or a range such as 2020:2030 whose numbers are the labels. */
function computedAxis(name: string, source: Formula, scope: Scope, path: Path): Axis {
  const value = readValue(scope, source, path)
  if (value.kind === 'vector' && isFixed(value)) {
    // Fifteen digits hide the rounding of a step such as 0.1.
    const labels = Array.from(valuesOf(settled(value.entries)), (each) => `${Number(each.toPrecision(15))}`)
    return labelledAxis(name, labels, path)
  }
  const size = knownNumber(value)
  if (size !== undefined && Number.isInteger(size) && size >= 1 && size <= limits.dimension) return { name, size }
  return refuse(
    `this must be a list of labels, or a count from 1 to ${limits.dimension}, but is ${size ?? describe(value)}`,
  )
}

/** The values of a mapping from labels, with the last index fastest. */
function inOrder(source: ByLabel | Formula | readonly Formula[], axes: readonly Axis[], path: Path): Formula[] {
  const [axis, ...rest] = axes
  if (!axis) return typeof source === 'object' ? refuse('this must be one number or formula', path) : [source]
  if (Array.isArray(source) && rest.length === 0 && source.length === axis.size) return source
  if (!isRecord(source)) refuse(`this must have a value for each ${axis.name}`, path)
  const keys = new Array<string | undefined>(axis.size).fill(undefined)
  for (const key of Object.keys(source)) {
    const position = axis.labels ? positionIn(axis, key) : Number(key) - 1
    if (position === undefined || !(position in keys)) refuse(notALabel(key, axis), [...path, key])
    if (keys[position] !== undefined) refuse(`"${excerpt(key)}" is given twice`, [...path, key])
    keys[position] = key
  }
  return keys.flatMap((key, k) =>
    key === undefined
      ? refuse(`there is no value for "${excerpt(labelOf(axis, k))}" of ${axis.name}`, path)
      : inOrder((source as ByLabel)[key], rest, [...path, key]),
  )
}

/** The indices of a name under `where`: those in its key, or those of its table. */
export function overOf(key: string, source: unknown): readonly string[] | undefined {
  return declared(key).over ?? (isFile(source) && source.over !== undefined ? [source.over].flat() : undefined)
}

/** A value over these indices, in whichever form the file gives it. */
export function definitionOver(sources: Sources, source: unknown, axes: readonly Axis[], path: Path): Definition {
  if (!isFile(source))
    return isRecord(source) ? inOrder(source as ByLabel, axes, path) : sources.definition(source as MatrixSource, path)
  const stated = source.over === undefined ? axisNames(axes) : `[${[source.over].flat().join(', ')}]`
  if (stated !== axisNames(axes)) refuse(`the name is over ${axisNames(axes)}, but its table over ${stated}`, path)
  return sources.over(source, axes, path)
}

function readAxes({ indices = {} }: ProblemFile, names: FormulaOptions): Axis[] {
  return Object.entries(indices).map(([key, source]) => {
    const path = ['indices', key]
    const name = requireName(key, path)
    return within(path, () =>
      typeof source === 'object'
        ? labelledAxis(name, source, path)
        : computedAxis(name, source, new Scope(undefined, names), path),
    )
  })
}

/** The values without indices come first, since an index may be counted by one. */
export function readDefinitions(
  file: ProblemFile,
  sources: Sources,
  changes: FormulaOptions['changes'],
): FormulaOptions {
  const { variables, numbers, seed } = file
  const entries = Object.entries(file.where ?? {})
  const over = new Map<string, readonly string[]>()
  const where: Record<string, Definition> = Object.create(null)
  for (const [key, source] of entries) {
    const names = overOf(key, source)
    if (names) over.set(key, names)
    else where[key] = sources.definition(source as MatrixSource, ['where', key])
  }
  const indices = new Indices(readAxes(file, { where, changes, seed }))
  for (const [key, source] of entries) {
    const [names, path] = [over.get(key), ['where', key]]
    if (names) where[key] = definitionOver(sources, source, indices.named(names, path), path)
    else if (isFile(source)) sources.queryLabels(source, indices.axes, path)
  }
  return { variables, numbers, seed, where, indices, over, changes }
}

/** The names that stand for numbers. Reading them in order also keeps a long chain of names shallow. */
export function readConstants(scope: Scope): Record<string, number> {
  const constants: [string, number][] = []
  for (const [name, { definition, parameters, over, path }] of scope.named) {
    // A file may have a million of these, and a node for each would take a gigabyte.
    const isPlain = typeof definition === 'number' && !parameters && !over
    if (isPlain && !scope.changes.some((change) => change.name === name)) {
      constants.push([name, definition + 0])
      continue
    }
    if (typeof definition === 'string') within(path, () => scope.parsed(definition))
    // What has indices is whole by itself, so a fault in it is one even if it is never used.
    if (over) readValue(scope, name, path)
    try {
      const value = parameters ? undefined : knownNumber(readValue(scope, name, path))
      if (value !== undefined) constants.push([name, value])
    } catch (cause) {
      // It may make sense where it is used, as exp(t * s) does inside an integral over s. If not, it is refused there.
      if (!(cause instanceof Fault)) throw cause
    }
  }
  return Object.fromEntries(constants)
}
