// A user's method, from the module that --method names. Nothing that a problem file says ever comes here.
import { type Stats, statSync } from 'node:fs'
import { createRequire, register } from 'node:module'
import { basename, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { UsageError } from '../../command/errors.js'
import type { ModuleMethod } from '../../command/settings/typed-method.js'
import type { Vector } from '../../linalg/vector.js'
import type { Method } from '../../method/method.js'
import { filesInUse } from '../output/files.js'
import { fileFault } from '../output/streams.js'

/** Where a module finds no hilbert-ts or fp-ts of its own, it gets the command's. */
const lendingHook = `export const resolve = (specifier, context, next) =>
  next(specifier, context).catch((error) => {
    if (!/^(hilbert-ts|fp-ts)($|\\/)/.test(specifier)) throw error
    return next(specifier, { ...context, parentURL: ${JSON.stringify(import.meta.url)} })
  })`
let isLending = false

function lendPackagesTo(path: string): void {
  if (isLending) return
  try {
    for (const name of ['hilbert-ts', 'fp-ts']) createRequire(path).resolve(name)
  } catch {
    register(`data:text/javascript,${encodeURIComponent(lendingHook)}`)
    isLending = true
  }
}

function loadFault(error: unknown, path: string): string {
  if ((error as NodeJS.ErrnoException)?.code !== 'ERR_UNKNOWN_FILE_EXTENSION') return String(error)
  return /\.[cm]?ts$/.test(path)
    ? `Node ${process.versions.node} does not run TypeScript; use Node 22.18 or later, or a .mjs file`
    : 'it is not a module; its name must end in .mjs, .js or .ts'
}

async function exportsOf(path: string, refuse: (reason: string) => never): Promise<Record<string, unknown>> {
  let stats: Stats
  try {
    stats = statSync(path)
  } catch (error) {
    return refuse(fileFault(error))
  }
  if (!stats.isFile()) refuse(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file')
  filesInUse.push({ stats, role: 'the module of --method' })
  lendPackagesTo(path)
  return import(pathToFileURL(path).href).catch((error) => refuse(loadFault(error, path)))
}

export async function loadMethod(typed: string): Promise<ModuleMethod> {
  const refuse = (reason: string): never => {
    throw new UsageError(`--method: cannot use ${typed}: ${reason}`)
  }
  const module = await exportsOf(resolve(typed), refuse)
  const names = Object.keys(module)
  if (!('default' in module) && names.length !== 1)
    refuse(`it exports ${names.join(', ') || 'nothing'}; make the method its default export`)
  const exported = module['default' in module ? 'default' : names[0]]
  const isMaker = typeof exported === 'function'
  const made = (parameters: object): Partial<Method<Vector>> | undefined => {
    try {
      return isMaker ? exported(parameters) : (exported as Method<Vector>)
    } catch (error) {
      return refuse(`its function threw ${error}`)
    }
  }
  const create = (parameters: object): Method<Vector> => {
    const method = made(parameters)
    if (typeof method?.initial !== 'function' || typeof method.step !== 'function')
      return refuse(
        `${isMaker ? 'what its function returns' : 'its export'} is no method, which has the functions initial and step`,
      )
    if (typeof method.name === 'string') return method as Method<Vector>
    return Object.create(method, { name: { value: basename(typed).replace(/\.\w+$/, '') } })
  }
  return { isMaker, create }
}
