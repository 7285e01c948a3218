// Checks for a programmer's mistakes. `name` is the function and its argument, such as 'ball: radius'.

function demand(holds: boolean, name: string, wanted: string, value: unknown): void {
  if (!holds)
    throw new RangeError(`${name} must be ${wanted}, but is ${typeof value === 'string' ? `"${value}"` : value}`)
}

let takesAnyNumber = false

/** Runs a callback whose numbers are the run's to judge: within it, `requireFinite` lets ∞ and NaN pass. */
export function withAnyNumbers<A>(callback: () => A): A {
  const outer = takesAnyNumber
  takesAnyNumber = true
  try {
    return callback()
  } finally {
    takesAnyNumber = outer
  }
}

export function requireFinite(name: string, value: number): number {
  demand(takesAnyNumber ? typeof value === 'number' : Number.isFinite(value), name, 'a finite number', value)
  return value
}

export function requirePositive(name: string, value: number): number {
  demand(Number.isFinite(value) && value > 0, name, 'a positive number', value)
  return value
}

export function requireNonnegative(name: string, value: number): number {
  demand(Number.isFinite(value) && value >= 0, name, 'a number that is 0 or more', value)
  return value
}

/** `ends` says which ends belong to the interval, as in '[)'. */
export function requireBetween(
  name: string,
  value: number,
  low: number,
  high: number,
  ends: '()' | '[)' | '(]' | '[]',
): number {
  const isInside = (ends[0] === '[' ? value >= low : value > low) && (ends[1] === ']' ? value <= high : value < high)
  if (!isInside || typeof value !== 'number') demand(false, name, `in ${ends[0]}${low}, ${high}${ends[1]}`, value)
  return value
}

export function requireCount(name: string, value: number, least = 1): number {
  demand(Number.isSafeInteger(value) && value >= least, name, `a whole number that is ${least} or more`, value)
  return value
}

export function requireFunction<F>(name: string, value: F): F {
  if (typeof value !== 'function') throw new TypeError(`${name} must be a function, but is ${typeof value}`)
  return value
}

export function requireLength<A extends ArrayLike<unknown>>(name: string, values: A, length: number): A {
  if (values?.length !== length) {
    const found = typeof values?.length === 'number' ? `has ${values.length}` : `is ${values}`
    throw new RangeError(`${name} must be a list of ${length} numbers, but ${found}`)
  }
  return values
}

/** Refuses a misspelt option, or a bare value, which would otherwise be ignored in silence. */
export function requireKnownKeys(name: string, options: object, known: readonly string[]): void {
  if (typeof options === 'number' || typeof options === 'function')
    throw new TypeError(
      `${name}: the options must be an object with some of ${known.join(', ')}, but are a ${typeof options}`,
    )
  for (const key in options) {
    if (!known.includes(key))
      throw new RangeError(`${name}: unknown option "${key}"; the options are ${known.join(', ')}`)
  }
}

/** A checked copy of a list of finite numbers. One number stands for every entry. */
export function finiteVector(name: string, values: ArrayLike<number> | number, length: number): Float64Array {
  if (typeof values === 'number') return new Float64Array(length).fill(requireFinite(name, values))
  requireLength(name, values, length)
  for (let i = 0; i < length; i++) if (!Number.isFinite(values[i])) requireFinite(`${name}[${i}]`, values[i])
  return new Float64Array(values)
}

export function requireOneOf<A>(name: string, value: A, known: readonly unknown[]): A {
  if (known.includes(value)) return value
  const found = typeof known[0] === 'string' ? `"${value}"` : JSON.stringify(value)
  throw new RangeError(`${name} must be one of ${known.join(', ')}, but is ${found}`)
}
