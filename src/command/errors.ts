// What a command throws, and how that is told.

/** Bad input or usage. Its message is shown alone, and the command line exits with status 2. */
export class UsageError extends Error {
  override readonly name: string = 'UsageError'
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
