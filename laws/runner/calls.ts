// Ways to call the code under test.
import { ProjectionError } from '../../src/index.js'

/** For calls of a function that is free to throw off its domain. The law of finite values reports where it does. */
export function quietly<T>(compute: () => T): T | undefined {
  try {
    return compute()
  } catch {
    return undefined
  }
}

/** An iterative projection that admits to missing its accuracy has given no wrong answer. */
export function unlessInexact<T>(compute: () => T): T | undefined {
  try {
    return compute()
  } catch (error) {
    if (error instanceof ProjectionError && error.reason === 'inexact') return undefined
    throw error
  }
}

/** Computes once for each object, for as long as that lives. Any other value is computed each time. */
export function cached<K, A>(compute: (key: K) => A): (key: K) => A {
  const known = new WeakMap<object, A>()
  return (key) => {
    if (typeof key !== 'object' || key === null) return compute(key)
    if (!known.has(key)) known.set(key, compute(key))
    return known.get(key) as A
  }
}
