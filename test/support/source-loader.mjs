// Node's hooks for running the TypeScript source as native modules, which is quicker than vitest's own runner.
import { existsSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { transform } from 'esbuild'

const root = new URL('../../', import.meta.url)
const isTypeScript = (url) => /\.ts(\?|$)/.test(url)

/** Inside the checkout, the package's name stands for its source. A reader's project elsewhere gets the built package. */
function entrySource(specifier, parentURL) {
  if (!/^hilbert-ts(\/\w+)?$/.test(specifier) || !parentURL.startsWith(root.href)) return undefined
  const folder = specifier === 'hilbert-ts/laws' ? 'laws' : specifier.replace('hilbert-ts', 'src')
  return new URL(`${folder}/index.ts`, root)
}

/** One TypeScript file names another by the ending .js. */
function relativeSource(specifier, parentURL) {
  if (!/^\..*\.js$/.test(specifier) || !isTypeScript(parentURL)) return undefined
  const source = new URL(specifier.replace(/js$/, 'ts'), parentURL)
  return existsSync(source) ? source : undefined
}

export function resolve(specifier, context, next) {
  const source = entrySource(specifier, context.parentURL) ?? relativeSource(specifier, context.parentURL)
  return source ? { url: source.href, shortCircuit: true } : next(specifier, context)
}

export async function load(url, context, next) {
  if (!isTypeScript(url)) return next(url, context)
  const sourcefile = fileURLToPath(url)
  const options = { loader: 'ts', target: 'node20.19', sourcefile, sourcemap: 'inline', sourcesContent: false }
  const { code } = await transform(await readFile(sourcefile), options)
  return { format: 'module', source: code, shortCircuit: true }
}
