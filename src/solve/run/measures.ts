// What a researcher asks of an iterate, beside the certificate.
import type { Progress } from '../result.js'

export type Readings = Pick<Progress, 'error' | 'measure'>

/** The distance from the known solution, and the caller's own measure, where they were asked for. */
export type Measures<V> = { readonly [Name in keyof Readings]: (x: V) => number }

export function readingsAt<V>({ error, measure }: Measures<V>, x: V): Readings {
  return { ...(error && { error: error(x) }), ...(measure && { measure: measure(x) }) }
}
