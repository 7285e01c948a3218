// Reads a problem file, and what it names, from the disk.
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { UsageError } from '../../command/errors.js'
import type { LoadedProblem, ReadOptions } from '../../file/index.js'
import { amended } from '../../file/loaded.js'
import { openProblem } from '../../file/read-problem.js'
import { decodeText, fileLimits } from '../../file/text.js'
import { filesInUse } from '../output/files.js'
import { fileFault, tell, tellWarning } from '../output/streams.js'
import { type EarlierAnswer, parseAnswer, startingFromAnswer } from './earlier-answer.js'

/** What is read at a time from a pipe, whose size is not known. */
const chunkBytes = 2 ** 16

/** The reader would refuse the file anyway, and a device such as /dev/zero has no end. */
function requireSize(bytes: number): void {
  if (bytes > fileLimits.bytes) throw new Error(`it is larger than the limit of ${fileLimits.bytes / 2 ** 20} MB`)
}

function readFile(path: string, role: string): Uint8Array {
  const descriptor = openSync(path, 'r')
  try {
    const stats = fstatSync(descriptor)
    filesInUse.push({ stats, role })
    requireSize(stats.size)
    const chunks: Uint8Array[] = []
    for (let total = 0; ; ) {
      const chunk = Buffer.allocUnsafe(Math.max(stats.size - total, chunkBytes))
      const count = readSync(descriptor, chunk)
      if (count === 0) return Buffer.concat(chunks)
      chunks.push(chunk.subarray(0, count))
      total += count
      requireSize(total)
    }
  } finally {
    closeSync(descriptor)
  }
}

async function readStandardInput(): Promise<Uint8Array> {
  filesInUse.push({ stats: fstatSync(0), role: 'the problem file' })
  if (process.stdin.isTTY) tell('Type the problem, then press Ctrl-D.')
  const chunks: Uint8Array[] = []
  let total = 0
  for await (const chunk of process.stdin) {
    chunks.push(chunk)
    total += chunk.length
    requireSize(total)
  }
  return Buffer.concat(chunks)
}

/** The flags that say how a problem file is read. */
export interface ReadFlags {
  readonly where?: ReadOptions['where']
  readonly start?: string
  readonly previous?: string
  readonly stationary?: boolean
  readonly dataSeed?: number
  readonly measure?: string
}

export type Reader = (flags: ReadFlags) => LoadedProblem

/** An earlier answer, or else the text for the key `start`. */
function startOf(text: string): EarlierAnswer | string {
  const isPath = /\.json$/i.test(text) || (/[./\\]\D/.test(text) && existsSync(text))
  if (!isPath) return text
  try {
    return parseAnswer(text, decodeText(readFile(text, 'the file of --start')))
  } catch (error) {
    throw new UsageError(`--start: cannot read ${text}: ${fileFault(error)}`)
  }
}

function cached<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>()
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key))
    return known.get(key) as T
  }
}

/** Adds the point of --previous, which is read as a start is. */
function withPrevious(read: Reader, flags: ReadFlags): LoadedProblem {
  const loaded = read(flags)
  if (flags.previous === undefined) return loaded
  try {
    const earlier = read({ ...flags, start: flags.previous })
    return amended(loaded, ({ functions }) => {
      const onSameMesh = functions && functions !== loaded.functions ? earlier.functions?.on(functions.base) : earlier
      return { previous: onSameMesh?.start }
    })
  } catch (error) {
    if (!(error instanceof UsageError)) throw error
    throw new UsageError(`--previous: ${error.message.replace(/^--start: /, '')}`)
  }
}

/** Opens the problem at a path, or on standard input for `-`. However often it is then read, no file is opened twice. */
export async function openProblemFile(file: string): Promise<Reader> {
  const fileName = file === '-' ? 'standard input' : file
  let source: Uint8Array
  try {
    source = file === '-' ? await readStandardInput() : readFile(file, 'the problem file')
  } catch (error) {
    throw new UsageError(`cannot read ${fileName}: ${fileFault(error)}`)
  }
  const readMatrix = cached((path): Uint8Array => {
    try {
      return readFile(resolve(dirname(file), path), 'a matrix file of the problem')
    } catch (error) {
      throw new Error(fileFault(error))
    }
  })
  const readStart = cached(startOf)
  const opened = openProblem(source, { fileName, readFile: readMatrix })
  const read: Reader = ({ where, start: text, stationary, dataSeed: seed, measure }) => {
    const start = text === undefined ? undefined : readStart(text)
    const loaded = opened({ where, seed, measure, stationary, start: typeof start === 'string' ? start : undefined })
    if (loaded._tag === 'Left') throw new UsageError(loaded.left.message)
    return typeof start === 'object' ? startingFromAnswer(loaded.right, start) : loaded.right
  }
  return (flags) => withPrevious(read, flags)
}

/** Reads the problem once, and prints its warnings. */
export async function loadProblemFile(file: string, flags: ReadFlags): Promise<LoadedProblem> {
  const loaded = (await openProblemFile(file))(flags)
  loaded.warnings?.forEach(tellWarning)
  return loaded
}
