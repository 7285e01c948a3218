// The user's own files: reading them, and the list of the tables that the problem may read.
import { messageOf } from '../../command/errors.js'
import { decodeText, fileLimits } from '../../file/text.js'
import type { TextFile } from '../protocol.js'
import { make, save, smallButton } from './dom.js'

/** A table is copied to a worker for each reading. */
const largestTable = 64 * 2 ** 20

export const isProblemFile = ({ name }: File): boolean => /\.(ya?ml|json)$/i.test(name)

export async function readFile(file: File, role: 'problem' | 'table'): Promise<TextFile> {
  const limit = role === 'problem' ? fileLimits.yaml : largestTable
  try {
    if (file.size > limit) throw new RangeError(`it is larger than the playground's limit of ${limit / 2 ** 20} MB`)
    return { name: file.name, text: decodeText(new Uint8Array(await file.arrayBuffer())) }
  } catch (error) {
    throw new Error(`Cannot open ${file.name}: ${messageOf(error)}.`)
  }
}

export function tableChip(table: TextFile, remove: () => void): HTMLElement {
  return make(
    'li',
    {},
    smallButton(table.name, `Save ${table.name}`, () => save(table)),
    smallButton('×', `Remove ${table.name}`, remove),
  )
}
