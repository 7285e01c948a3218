#!/usr/bin/env node
import { releaseFiles } from './output/files.js'
// The executable.
import { fileFault, tell } from './output/streams.js'
import { run } from './program.js'

// A reader that has seen enough, such as `head`, closes the pipe. That changes neither the files nor the exit status.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return
  tell(`error: cannot write to standard output: ${fileFault(error)}`)
  process.exit(2)
})
process.stderr.on('error', () => {})

// A user's module may end the process in the middle of a run.
process.once('exit', releaseFiles)

process.exitCode = await run(process.argv.slice(2))
