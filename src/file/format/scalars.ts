// Single values, as YAML and JSON give them.
import * as t from 'io-ts'
import { excerpt } from '../../symbolic/fault.js'
import { asNumber, codec, isScalar, leaf, numeric } from './decoders.js'

export const text = leaf('text', (u) => (isScalar(u) || typeof u === 'boolean' ? String(u) : undefined))

const flags: Readonly<Record<string, boolean>> = { true: true, yes: true, false: false, no: false }
export const flag = leaf('true or false', (u) =>
  typeof u !== 'object' && Object.hasOwn(flags, String(u)) ? flags[String(u)] : undefined,
)

export const isCount = (least: number, most: number) => (value: number) =>
  Number.isInteger(value) && value >= least && value <= most

export const finite = numeric('a finite number', Number.isFinite)
export const positive = numeric('a positive number', (value) => value > 0 && value < Infinity)

const formula = leaf('a number or a formula', (u) => asNumber(u) ?? (typeof u === 'string' ? u : undefined))

/** A cut leaves its open bracket near the end, and to search all of a long formula could take quadratic time. */
const searchedTail = 200

/** A number or a formula. In a YAML list or mapping on one line, a comma ends a formula even inside its brackets. */
export const item = codec<string | number>(formula.name, (u, context) =>
  typeof u === 'string' && /\([^)]*$/.test(u.slice(-searchedTail)) && !u.includes('#')
    ? t.failure(
        u,
        context,
        `a bracket of "${excerpt(u)}" is not closed; within [ ] or { }, put quotes around a formula that has a comma`,
      )
    : formula.validate(u, context),
)
