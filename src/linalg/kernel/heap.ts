// Memory that the kernels work in, with SIMD or without.
import { kernelBytes } from './kernel-bytes.js'
import { type Kernels, PlainKernels } from './kernels.js'

/**
 * A zeroed block of doubles with the kernels that work on it. Each heap is a WebAssembly memory of its own that never
 * grows, so views of it stay valid and the garbage collector frees it with its owner.
 */
export interface Heap {
  readonly data: Float64Array
  readonly kernels: Kernels
}

const doublesPerPage = 8192
/** Below this size, making a WebAssembly memory costs more than SIMD saves. */
const smallestSimdHeap = 2048

/** Compiles a JSON list of bytes at the first call. Null where WebAssembly SIMD is missing or forbidden. */
export function lazyModule(bytes: string): () => WebAssembly.Module | null {
  let compiled: WebAssembly.Module | null | undefined
  return () => {
    if (compiled !== undefined) return compiled
    try {
      compiled = new WebAssembly.Module(new Uint8Array(JSON.parse(bytes)))
    } catch {
      compiled = null
    }
    return compiled
  }
}

const kernelModule = lazyModule(kernelBytes)

/** Which dense kernels this process uses: `plain` where WebAssembly SIMD is missing or forbidden. */
export function kernelBackend(): 'simd' | 'plain' {
  return kernelModule() ? 'simd' : 'plain'
}

export function plainHeap(size: number): Heap {
  const data = new Float64Array(size)
  return { data, kernels: new PlainKernels(data) }
}

/** Undefined where there is no SIMD, or the engine will not give another memory. */
export function simdHeap(size: number): Heap | undefined {
  const module = kernelModule()
  if (!module) return undefined
  try {
    const pages = Math.ceil(size / doublesPerPage)
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages })
    const { exports } = new WebAssembly.Instance(module, { env: { memory } })
    return { data: new Float64Array(memory.buffer, 0, size), kernels: exports as unknown as Kernels }
  } catch {
    return undefined
  }
}

export function allocateHeap(size: number): Heap {
  return (size >= smallestSimdHeap && simdHeap(size)) || plainHeap(size)
}

/** The most doubles in a heap that is kept between runs: 48 MB. */
export const largestSpare: number = 6 * 2 ** 20

// A new memory costs a fault for each page, and its kernels start with slow calls, so a few are handed on.
const spares: Heap[] = []
const mostSpares = 4
/** Pages that are never touched cost nothing, so a new heap is this much larger than its job, to suit the next one too. */
const headroom = 1.5

/** A heap of at least this size that may hold old numbers. Give it back with `returnHeap`, or just drop it. */
export function borrowHeap(size: number): Heap {
  if (size < smallestSimdHeap) return plainHeap(size)
  const found = spares.findIndex(({ data }) => data.length >= size)
  return found >= 0 ? spares.splice(found, 1)[0] : allocateHeap(Math.max(doublesPerPage, Math.ceil(headroom * size)))
}

export function returnHeap(heap: Heap): void {
  if (heap.data.length >= smallestSimdHeap) spares.unshift(heap)
  while (spares.length > mostSpares || spares.reduce((sum, { data }) => sum + data.length, 0) > largestSpare)
    spares.pop()
}
