// Standard output and standard error.
import { jsonText } from '../../command/json.js'
import type { RichTable } from '../../report/table.js'
import { folded } from '../../report/tabular/layout.js'
import { formatTable } from '../../report/tabular/writers.js'
import type { OutputFlags } from '../flags/values.js'

/** A result, on standard output. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`)
}

export function printJson(value: unknown): void {
  print(jsonText(value))
}

/** As text, a wide table is printed in parts, each with the first `keys` columns. */
export function printTable(table: RichTable, { format, booktabs }: OutputFlags, keys = 0): void {
  const parts = format === 'text' && keys > 0 ? folded(table, keys) : [table]
  print(parts.map((part) => formatTable(part, format, { booktabs })).join('\n\n'))
}

/** A message, on standard error. It may quote a file, so it loses the control characters that a terminal obeys. */
export function tell(text: string): void {
  process.stderr.write(`${text.replace(/[^\P{Cc}\n\t]/gu, ' ')}\n`)
}

export const tellWarning = (text: string): void => tell(`warning: ${text}`)

const fileFaults: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links form a loop',
}

/** Why an operation on a file failed, in a user's words. */
export function fileFault(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException
  return fileFaults[code] ?? message
}
