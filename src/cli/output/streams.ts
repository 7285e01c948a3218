// Standard output and standard error.
import { jsonText } from '../../command/json.js'

/** A result, on standard output. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`)
}

export function printJson(value: unknown): void {
  print(jsonText(value))
}

/** A message, on standard error. It may quote a file, so it loses the control characters that a terminal obeys. */
export function tell(text: string): void {
  process.stderr.write(`${text.replace(/[^\P{Cc}\n\t]/gu, ' ')}\n`)
}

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
