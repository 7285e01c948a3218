import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { type LoadedProblem, readProblem } from '../file/index.js'
import { fileLimits } from '../file/text.js'
import { fileFault, tell, UsageError } from './output.js'
import { filesInUse } from './output-file.js'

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
      const chunk = Buffer.allocUnsafe(Math.max(stats.size - total, 2 ** 16))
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

/** Reads the problem at a path, or on standard input for `-`. */
export async function loadProblemFile(file: string, where: Readonly<Record<string, string>>): Promise<LoadedProblem> {
  const fileName = file === '-' ? 'standard input' : file
  let source: Uint8Array
  try {
    source = file === '-' ? await readStandardInput() : readFile(file, 'the problem file')
  } catch (error) {
    throw new UsageError(`cannot read ${fileName}: ${fileFault(error)}`)
  }
  const readMatrix = (path: string): Uint8Array => {
    try {
      return readFile(resolve(dirname(file), path), 'a matrix file of the problem')
    } catch (error) {
      throw new Error(fileFault(error))
    }
  }
  const loaded = readProblem(source, { fileName, where, readFile: readMatrix })
  if (loaded._tag === 'Left') throw new UsageError(loaded.left.message)
  for (const warning of loaded.right.warnings ?? []) tell(`warning: ${warning}`)
  return loaded.right
}
