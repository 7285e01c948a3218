// The memory in which the portable code runs, as WebAssembly or as it is.
import { checkpoint } from '../checkpoint.js'
import { lazyModule } from '../kernel/heap.js'
import { portableBytes } from '../kernel/kernel-bytes.js'
import * as plainCode from '../portable/entry.js'
import type { Ints, Reals } from '../portable/language.js'

/** What a machine throws when its memory is used up. */
export class Exhausted extends RangeError {}

const bytesPerPage = 65536
/** All that WebAssembly can address. */
export const mostBytes: number = 2 ** 32 - bytesPerPage
const portableModule = lazyModule(portableBytes)

/**
 * Runs the code of ../portable, in a WebAssembly memory that never grows or else as JavaScript. The arrays that the code
 * takes and returns are handles, to be read and written only through `ints` and `reals`.
 */
export class Machine {
  static readonly plain: Machine = new Machine(plainCode, undefined)

  constructor(
    readonly code: typeof plainCode,
    readonly buffer: ArrayBuffer | undefined,
  ) {}

  ints(handle: Ints, length: number): Int32Array {
    return this.buffer ? new Int32Array(this.buffer, Number(handle) >>> 0, length) : handle.subarray(0, length)
  }

  reals(handle: Reals, length: number): Float64Array {
    return this.buffer ? new Float64Array(this.buffer, Number(handle) >>> 0, length) : handle.subarray(0, length)
  }

  /** A handle on these numbers, for code that only reads them. */
  share(source: Int32Array): Ints {
    if (!this.buffer) return source
    const handle = this.code.intRoom(source.length)
    this.ints(handle, source.length).set(source)
    return handle
  }

  /** A new array, which may hold old numbers. */
  vector(length: number): Shared {
    const handle = this.code.reals(length)
    return { handle, view: this.reals(handle, length) }
  }

  /** Hands the memory on. */
  release(): void {
    if (!this.buffer) return
    const pool = machines()
    const { spares } = pool
    pool.lent--
    spares.unshift(this)
    spares.length = Math.min(spares.length, mostSpares)
  }
}

export interface Shared {
  readonly handle: Reals
  readonly view: Float64Array
}

/** A value that lasts to the end of the current task, and then until the garbage collector wants its memory. */
export function weaklyKept<A extends object>(make: () => A): () => A {
  let kept: WeakRef<A> | undefined
  return () => {
    const found = kept?.deref()
    if (found) return found
    const made = make()
    kept = new WeakRef(made)
    return made
  }
}

// A new memory costs a fault for each page that is touched, and nothing for the others.
const machines = weaklyKept(() => ({ spares: [] as Machine[], lent: 0 }))
const mostSpares = 4
const leastBytes = 16 * bytesPerPage
/** A new memory is this much larger than its job, to suit the next one too. A job may tie up one this much larger. */
const [headroom, mostExcess] = [1.25, 8]
/** An engine slows down with thousands of memories. With this many lent, further small jobs run as JavaScript. */
const crowd = 128

function newMachine(bytes: number): Machine {
  const module = portableModule()
  if (!module) return Machine.plain
  const exhausted = (): never => {
    throw new Exhausted('a sparse factorisation has used up its memory')
  }
  try {
    const pages = Math.ceil(bytes / bytesPerPage)
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages })
    const { exports } = new WebAssembly.Instance(module, { env: { memory }, language: { checkpoint, exhausted } })
    return new Machine(exports as unknown as typeof plainCode, memory.buffer)
  } catch {
    return Machine.plain
  }
}

/** A machine with room for arrays of this many bytes. Give it back with `release`, or just drop it. */
export function borrowMachine(bytes: number): Machine {
  const wanted = Math.min(mostBytes, Math.max(leastBytes, bytes + bytesPerPage))
  const pool = machines()
  const { spares } = pool
  const found = spares.findIndex(
    ({ buffer }) => buffer && buffer.byteLength >= wanted && buffer.byteLength <= mostExcess * wanted,
  )
  if (found < 0 && wanted === leastBytes && pool.lent >= crowd) return Machine.plain
  pool.lent++
  const machine = found >= 0 ? spares.splice(found, 1)[0] : newMachine(Math.min(mostBytes, headroom * wanted))
  machine.code.freeFrom(0)
  return machine
}
