// The options that all checks share.
import type { Arbitrary } from 'fast-check'

/** What every check accepts. */
export interface LawOptions {
  /** The same seed gives the same report. By default 1. */
  readonly seed?: number
  /** Random cases for each law; the searches grow with it too. By default 200. */
  readonly runs?: number
  /** The relative violation that still counts as rounding. By default 1e-9. */
  readonly tolerance?: number
}

export type Settings = Required<LawOptions>

export const defaultRuns = 200

/** Throws unless `holds`. `name` is the function and its argument. */
export function demand(holds: boolean, name: string, wanted: string): void {
  if (!holds) throw new RangeError(`${name} must be ${wanted}`)
}

export function isFunction(...values: readonly unknown[]): boolean {
  return values.every((value) => typeof value === 'function')
}

export function demandPositive(name: string, value = 1): void {
  demand(value > 0 && value < Infinity, name, 'a positive number')
}

export function demandCount(name: string, value: number): void {
  demand(Number.isSafeInteger(value) && value > 0, name, 'a whole number, 1 or more')
}

export function demandOneOf(name: string, value: string, known: readonly string[]): void {
  demand(known.includes(value), name, `one of ${known.join(', ')}`)
}

export function demandKeys(caller: string, options: object, known: readonly string[]): void {
  for (const key of Object.keys(options)) demandOneOf(`${caller}: the option "${key}"`, key, known)
}

/** Checks what all the checks share. `own` names the caller's further options. */
export function settingsOf(
  caller: string,
  space: { readonly inner: unknown },
  arbitrary: Arbitrary<unknown>,
  options: LawOptions,
  own: readonly string[] = [],
): Settings {
  demand(isFunction(space?.inner), `${caller}: the space`, 'a Hilbert space')
  demand(isFunction(arbitrary?.generate), `${caller}: arbitrary`, 'a fast-check generator, such as elements(H)')
  return plainSettings(caller, options, own)
}

/** The same for a check that takes no space. */
export function plainSettings(caller: string, options: LawOptions, own: readonly string[]): Settings {
  demandKeys(caller, options, ['seed', 'runs', 'tolerance', ...own])
  const { seed = 1, runs = defaultRuns, tolerance = 1e-9 } = options
  demand(Number.isSafeInteger(seed), `${caller}: seed`, 'a whole number')
  demandCount(`${caller}: runs`, runs)
  demand(tolerance > 0 && tolerance < 1, `${caller}: tolerance`, 'between 0 and 1')
  return { seed, runs, tolerance }
}
