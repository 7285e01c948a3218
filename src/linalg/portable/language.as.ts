// language.ts for WebAssembly: an array is a bare address in a memory that never grows.

export declare function checkpoint(): void
/** Throws. */
declare function exhausted(): void

export type Int = i32

@unmanaged
class Block<T> {
  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()))
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()), value)
  }

  fill(value: T, from: i32, to: i32): Block<T> {
    for (let i = from; i < to; i++) this[i] = value
    return this
  }

  subarray(from: i32): Block<T> {
    return changetype<Block<T>>(changetype<usize>(this) + ((<usize>from) << alignof<T>()))
  }
}

export type Ints = Block<i32>
export type Reals = Block<f64>

let used: u64 = 0

function allocate(bytes: u64): usize {
  const address = (<u64>__heap_base + used + 15) & ~15
  if (address + bytes > (<u64>memory.size()) << 16) exhausted()
  used = address + bytes - <u64>__heap_base
  return <usize>address
}

/** What `new` calls. */
export function allocateObject(bytes: usize, _class: u32): usize {
  return allocate(bytes)
}

export function ints(length: Int): Ints {
  const address = allocate((<u64>length) << 2)
  memory.fill(address, 0, (<usize>length) << 2)
  return changetype<Ints>(address)
}

export function intRoom(length: Int): Ints {
  return changetype<Ints>(allocate((<u64>length) << 2))
}

export function reals(length: Int): Reals {
  return changetype<Reals>(allocate((<u64>length) << 3))
}

export function allocated(): Int {
  return <i32>used
}

export function freeFrom(mark: Int): void {
  used = <u32>mark
}

export function real(whole: Int): f64 {
  return <f64>whole
}

export function truncate(value: f64): Int {
  return <i32>value
}
