// Two ways to run the command line: as a function, which is quick, and as the built executable.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { vi } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { run } from '../../src/cli/program.js'
import { type Files, inFolder, root, scratchFolder } from './folders.js'

export const executable = join(root, manifest.bin['hilbert-ts'])

/** The working folder is by default a new one that holds `files`. */
interface Setting {
  readonly input?: string
  readonly files?: Files
  readonly folder?: string
}

/** Calls a command line in this process, whose standard streams it takes over meanwhile. */
export const inProcess =
  (commandLine: typeof run) =>
  async (args: string[], { input = '', files, folder = scratchFolder(files) }: Setting = {}) => {
    const written = { stdout: '', stderr: '' }
    const recording = (stream: keyof typeof written) =>
      vi.spyOn(process[stream], 'write').mockImplementation((part) => {
        written[stream] += Buffer.from(part).toString()
        return true
      })
    const reading = vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from([Buffer.from(input)]) as never)
    const spies = [reading, recording('stdout'), recording('stderr')]
    try {
      return { status: await inFolder(folder, () => commandLine(args)), ...written, folder }
    } finally {
      for (const spy of spies) spy.mockRestore()
    }
  }

/** The command line, from its source. */
export const cli = inProcess(run)

/** A process that hangs is killed before its test's time is up. */
function start(file: string, args: string[], { input = '', files, folder = scratchFolder(files) }: Setting = {}) {
  const child = spawn(file, args, { cwd: folder, timeout: 100_000, killSignal: 'SIGKILL' })
  child.stdin.on('error', () => {}).end(input)
  return child
}

export const startNode = (args: string[], setting?: Setting) => start(process.execPath, args, setting)

/** Starts a line of shell, in which `hilbert-ts` and `npx hilbert-ts` are the built executable. */
export function startShell(line: string, setting?: Setting) {
  const script = line.replace(/(?<=^|[|&] *)(npx )?hilbert-ts /g, () => '"$0" "$1" ')
  return start('sh', ['-c', script, process.execPath, executable], setting)
}

export async function outcomeOf(child: ChildProcessWithoutNullStreams) {
  const [[status], stdout, stderr] = await Promise.all([once(child, 'close'), text(child.stdout), text(child.stderr)])
  return { status, stdout, stderr }
}

/** The built executable, in a process of its own. */
export const spawnCli = (args: string[], setting?: Setting) => outcomeOf(startNode([executable, ...args], setting))
