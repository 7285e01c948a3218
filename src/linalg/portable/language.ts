// The files of this folder run twice over: as TypeScript, and as WebAssembly, which build.mjs compiles from the same
// text. Both give the same bits; WebAssembly is quick from the first call, where JavaScript must warm up.
//
// So they keep to what AssemblyScript shares with TypeScript: no closures, object literals or unions; `Int` for whole
// numbers, which must stay below 2³¹ and are never divided; arrays that do not know their length. Where a file has a
// twin named *.as.ts, WebAssembly takes the twin.
export { checkpoint } from '../checkpoint.js'

export type Int = number
export type Ints = Int32Array
export type Reals = Float64Array

/** Zeros. */
export function ints(length: Int): Ints {
  return new Int32Array(length)
}

/** May hold old numbers. Unlike zeros, the part that is never used costs nothing. */
export function intRoom(length: Int): Ints {
  return new Int32Array(length)
}

/** May hold old numbers. */
export function reals(length: Int): Reals {
  return new Float64Array(length)
}

/** Memory is a stack: `freeFrom(mark)` frees every array and object made since `mark = allocated()`. */
export function allocated(): Int {
  return 0
}

export function freeFrom(_mark: Int): void {}

export function real(whole: Int): number {
  return whole
}

export function truncate(value: number): Int {
  return value | 0
}
