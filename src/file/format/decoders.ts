// The io-ts building blocks of the format. Each says what it wants, and stops at the first fault.
import * as t from 'io-ts'
import { excerpt, suggestion } from '../../symbolic/fault.js'
import { plainNumber } from '../../symbolic/read/text/spelling.js'

/** Its name completes "this must be …". */
export type Codec<A> = t.Type<A, A, unknown>

export function codec<A>(name: string, validate: t.Validate<unknown, A>): Codec<A> {
  return new t.Type<A, A, unknown>(name, (u): u is A => validate(u, [])._tag === 'Right', validate, t.identity)
}

export function isRecord(u: unknown): u is Record<string, unknown> {
  return typeof u === 'object' && u !== null && !Array.isArray(u)
}

export const isScalar = (u: unknown): boolean => typeof u === 'string' || typeof u === 'number'

function shown(u: unknown): string {
  if (u === null || u === undefined) return 'empty'
  if (typeof u === 'string') return `"${excerpt(u)}"`
  if (Array.isArray(u)) return `a list of ${u.length}`
  return isRecord(u) ? `a mapping {${excerpt(Object.keys(u).join(', '))}}` : String(u)
}

function mismatch<A>(name: string, u: unknown, context: t.Context): t.Validation<A> {
  const hint =
    typeof u === 'string' && /^[\s−+-]*[\d. ]+,\d/.test(u)
      ? '; write decimals with a point, and thousands without a separator'
      : ''
  return t.failure(u, context, `this must be ${name}, but is ${shown(u)}${hint}`)
}

/** A value that `read` accepts. */
export function leaf<A>(name: string, read: (u: unknown) => A | undefined): Codec<A> {
  return codec(name, (u, context) => {
    const value = read(u)
    return value === undefined ? mismatch(name, u, context) : t.success(value)
  })
}

/** A number, also in quotes. */
export function asNumber(u: unknown): number | undefined {
  return typeof u === 'string' ? plainNumber(u) : typeof u === 'number' && !Number.isNaN(u) ? u : undefined
}

export function numeric(name: string, holds: (value: number) => boolean): Codec<number> {
  return leaf(name, (u) => {
    const value = asNumber(u)
    return value !== undefined && holds(value) ? value : undefined
  })
}

export function word<W extends string>(words: readonly W[]): Codec<W> {
  const name = `one of ${words.join(', ')}`
  return codec(name, (u, context) => {
    if (typeof u !== 'string') return mismatch(name, u, context)
    const found = words.find((each) => each === u.trim())
    return found
      ? t.success(found)
      : t.failure(u, context, `${shown(u)} is not known; ${suggestion(u, words, 'the choices')}`)
  })
}

export function orNull<A>(item: Codec<A>): Codec<A | null> {
  return codec(`${item.name} or null`, (u, context) => (u === null ? t.success(null) : item.validate(u, context)))
}

/** One of several forms. `pick` tells which was meant, so that a fault is reported against that one alone. */
export function oneOf<C extends t.Mixed>(
  name: string,
  pick: (u: unknown) => C | false | undefined,
): Codec<t.TypeOf<C>> {
  return codec(name, (u, context) => (pick(u) || undefined)?.validate(u, context) ?? mismatch(name, u, context))
}

/** A `file` is a mapping that has the key `file`, and a `scalar` is a number or text. */
type Forms = Partial<Record<'list' | 'file' | 'mapping' | 'scalar', t.Mixed>>

/** One of several forms that differ in shape. */
export function byShape<F extends Forms>(name: string, forms: F): Codec<t.TypeOf<Extract<F[keyof F], t.Mixed>>> {
  return oneOf(name, (u) => {
    if (Array.isArray(u)) return forms.list
    if (isRecord(u)) return ('file' in u && forms.file) || forms.mapping
    return isScalar(u) && forms.scalar
  })
}

export function list<A>(name: string, item: Codec<A>, least = 0, most = Infinity): Codec<readonly A[]> {
  const noContext: t.Context = []
  return codec(name, (u, context) => {
    if (!Array.isArray(u) || u.length < least || u.length > most) return mismatch(name, u, context)
    let items: A[] = u
    for (let k = 0; k < u.length; k++) {
      // A list may have millions of items, so the place of one is worked out only when it fails.
      const decoded = item.validate(u[k], noContext)
      if (decoded._tag === 'Left') {
        const place = t.appendContext(context, String(k), item, u)
        return t.failures(decoded.left.map((error) => ({ ...error, context: [...place, ...error.context] })))
      }
      if (decoded.right === u[k]) continue
      if (items === u) items = [...u]
      items[k] = decoded.right
    }
    return t.success(items)
  })
}

/** `codecOf` gives the codec of a key, or else the reason why it is not allowed. */
export function mapping<A>(
  name: string,
  codecOf: (key: string) => t.Mixed | string,
  needed: readonly string[] = [],
): Codec<A> {
  return codec(name, (u, context) => {
    if (!isRecord(u)) return mismatch(name, u, context)
    const entries: [string, unknown][] = []
    for (const [key, value] of Object.entries(u)) {
      const field = codecOf(key)
      const place = t.appendContext(context, key, t.unknown, u)
      if (typeof field === 'string') return t.failure(value, place, field)
      const decoded = field.validate(value, place)
      if (decoded._tag === 'Left') return decoded
      if (decoded.right !== null) entries.push([key, decoded.right])
    }
    const missing = needed.find((key) => !(key in u))
    return missing
      ? t.failure(u, context, `the key "${missing}" is missing`)
      : t.success(Object.fromEntries(entries) as A)
  })
}

export function dictionary<A>(name: string, item: Codec<A>): Codec<Readonly<Record<string, A>>> {
  return mapping(name, () => item)
}

type Decoded<P extends t.Props> = { readonly [K in keyof P]: NonNullable<t.TypeOf<P[K]>> }

/** A mapping with these keys and no others. A key whose codec gives null counts as left out. */
export function fields<R extends t.Props, O extends t.Props>(
  required: R,
  optional: O,
): Codec<Decoded<R> & Partial<Decoded<O>>> {
  const all: t.Props = { ...required, ...optional }
  const keys = Object.keys(all)
  const codecOf = (key: string): t.Mixed | string =>
    Object.hasOwn(all, key) ? all[key] : `unknown key "${excerpt(key)}"; ${suggestion(key, keys, 'the keys here')}`
  return mapping(`a mapping {${excerpt(keys.join(', '))}}`, codecOf, Object.keys(required))
}

/** A mapping with exactly one of these keys. */
export function choice<O extends t.Props>(options: O, advice = ''): Codec<Partial<Decoded<O>>> {
  const any = fields({}, options)
  return codec(any.name, (u, context) => {
    const decoded = any.validate(u, context)
    if (decoded._tag === 'Left' || Object.keys(u as object).length === 1) return decoded
    return t.failure(u, context, `give exactly one of ${Object.keys(options).join(', ')}${advice}`)
  })
}
