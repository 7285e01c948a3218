// The checkout, and folders that last as long as a test.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

export type Files = Record<string, string | Uint8Array>

export const root = fileURLToPath(new URL('../..', import.meta.url))

export const textIn = (folder: string, name: string): string => readFileSync(join(folder, name), 'utf8')

export function scratchFolder(files: Files = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'hilbert-ts-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
  return folder
}

/** The working folder belongs to the whole process, so concurrent tests cannot use this. */
export async function inFolder<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const before = process.cwd()
  process.chdir(folder)
  try {
    return await work()
  } finally {
    process.chdir(before)
  }
}
