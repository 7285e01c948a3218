// Single values, as YAML and JSON give them.
import { leaf } from './decoders.js'

export const isScalar = (u: unknown): boolean => typeof u === 'string' || typeof u === 'number'

export const text = leaf('text', (u) => (isScalar(u) || typeof u === 'boolean' ? String(u) : undefined))

const flags: Readonly<Record<string, boolean>> = { true: true, yes: true, false: false, no: false }
export const flag = leaf('true or false', (u) =>
  typeof u !== 'object' && Object.hasOwn(flags, String(u)) ? flags[String(u)] : undefined,
)
