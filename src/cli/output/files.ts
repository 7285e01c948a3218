// The files that a command writes.
import {
  closeSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  openSync,
  realpathSync,
  rmSync,
  type Stats,
  writeFileSync,
} from 'node:fs'
import { UsageError } from '../../command/errors.js'
import { type FigureFormat, figureFormatOf } from '../../report/figure.js'
import { fileFault } from './streams.js'

/** The files that the command has read or will write, which no other output may overwrite. */
export const filesInUse: { readonly stats: Stats; readonly role: string; readonly release?: () => void }[] = []

/** Closes the outputs, and removes those that the command made and never wrote to. */
export function releaseFiles(): void {
  for (const { release } of filesInUse.splice(0)) release?.()
}

/** A trace is written once it has this many characters, or has waited this many milliseconds, so that it can be watched. */
const [mostPending, longestWait] = [2 ** 16, 1000]

/**
 * A file that a flag names. It is opened before the run, so that a bad path costs no work, and it keeps its old content
 * until there is something to put in its place.
 */
export class OutputFile {
  private readonly descriptor: number
  private pending = ''
  private hasStarted = false
  private flushedAt = performance.now()
  private fault?: unknown

  constructor(
    private readonly flag: string,
    private readonly path: string,
  ) {
    const isNew = !existsSync(path)
    try {
      this.descriptor = openSync(path, 'a')
    } catch (error) {
      throw this.refusal(fileFault(error))
    }
    const made = isNew ? realpathSync(path) : undefined
    const release = (): void => {
      closeSync(this.descriptor)
      if (made && !this.hasStarted) rmSync(made, { force: true })
    }
    const stats = fstatSync(this.descriptor)
    const clash = filesInUse.find((used) => used.stats.dev === stats.dev && used.stats.ino === stats.ino)
    filesInUse.push({ stats, role: `the file of ${flag}`, release })
    if (clash && stats.isFile()) throw this.refusal(`it is ${clash.role}`)
  }

  /** A failure waits for `finish`, so that the run goes on and its answer is printed. */
  write(text: string): void {
    this.pending += text
    if (this.pending.length > mostPending || performance.now() > this.flushedAt + longestWait) this.flush()
  }

  finish(text = ''): void {
    this.pending += text
    this.flush()
    if (this.fault) throw this.refusal(fileFault(this.fault))
  }

  /** Finishes with a figure, in the format that the name of the file asks for. */
  async draw(figure: (format?: FigureFormat) => Promise<string>): Promise<void> {
    this.finish(await figure(figureFormatOf(this.path)))
  }

  private flush(): void {
    try {
      if (!this.hasStarted && fstatSync(this.descriptor).isFile()) ftruncateSync(this.descriptor)
      this.hasStarted = true
      if (!this.fault) writeFileSync(this.descriptor, this.pending)
    } catch (error) {
      this.fault = error
    }
    this.pending = ''
    this.flushedAt = performance.now()
  }

  private refusal(reason: string): UsageError {
    return new UsageError(`${this.flag}: cannot write ${this.path}: ${reason}`)
  }
}

export function openOutput(flag: string, path: string | undefined): OutputFile | undefined {
  return path === undefined ? undefined : new OutputFile(flag, path)
}
