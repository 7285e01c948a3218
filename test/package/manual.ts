// Runs the code blocks of a manual against the built package, as a reader would.
// A block is saved under the file name on its fence (```csv costs.csv) or in its first comment (# market.yaml).
// A command or a problem is expected to succeed, unless a comment on it says `# exit 1` or `# exit 2`.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import ts from 'typescript'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { run } from '../../dist/bundle/program.js'
import { inProcess, outcomeOf, startNode, startShell } from '../support/command.js'
import { inFolder, root, textIn } from '../support/folders.js'
import { faultsOf, programOf } from './compiler.js'

interface Block {
  readonly page: string
  readonly place: string
  readonly language: string
  readonly code: string
  readonly saveAs?: string
  /** Its file, if it is run as a program. */
  readonly module: string
}

export const builtCli = inProcess(run)

function blocksOf(page: string): Block[] {
  const fences = textIn(root, page).matchAll(/^( *)```(\w*) *(.*)\n([\s\S]*?)^\1```/gm)
  return Array.from(fences, ({ 1: indent, 2: language, 3: title, 4: body, index, input }) => {
    const code = body.replace(new RegExp(`^${indent}`, 'gm'), '')
    const line = input.slice(0, index).split('\n').length
    const saveAs = title || /^(?:#|\/\/) ([\w-]+\.(?:ya?ml|json|csv|ts))\b/.exec(code)?.[1]
    const module = `line-${line}${code.includes("'vitest'") ? '.test' : ''}.ts`
    return { page, place: `${page}:${line}`, language, code, saveAs, module }
  })
}

const isProgram = ({ language }: Block) => language === 'ts'
const isScript = ({ language }: Block) => ['sh', 'bash', 'shell', 'console'].includes(language)
const isProblem = ({ language, code }: Block) =>
  ['yaml', 'json'].includes(language) &&
  /^(\{? *"|)(operator|conditions|equations|bifunction|m(?:in|ax)imize|players|fixedPoints)"?:/m.test(code)

function commandsIn(script: Block) {
  return script.code
    .replaceAll('\\\n', '')
    .split('\n')
    .flatMap((line) => (script.language !== 'console' ? [line] : line.startsWith('$ ') ? [line.slice(2)] : []))
    .filter((line) => /(^|[|&] *)(npx )?hilbert-ts /.test(line))
    .map((line) => ({ ...script, line }))
}

/** A lone command is spared a process of its own, but the shell still splits its words. */
function runLine(line: string, folder: string) {
  const [, words] = /^(?:npx )?hilbert-ts ([^|&;<>]*)$/.exec(line) ?? []
  if (words === undefined) return outcomeOf(startShell(line, { folder }))
  const split = execFileSync('sh', ['-c', `printf '%s\\0' ${words}`], { cwd: folder, encoding: 'utf8' })
  return builtCli(split.split('\0').slice(0, -1), { folder })
}

function expectStatus({ status, stdout, stderr }, source: string) {
  expect(status, stderr + stdout.slice(-4000)).toBe(Number(/# exits? (\d)/.exec(source)?.[1] ?? 0))
}

/** A reader's project, in which the package is installed. */
function newProject(): string {
  const project = mkdtempSync(join(tmpdir(), 'hilbert-ts-'))
  mkdirSync(join(project, 'node_modules'))
  symlinkSync(root, join(project, 'node_modules/hilbert-ts'))
  for (const name of ['@types', 'fast-check', 'fp-ts', 'vitest'])
    symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name))
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }')
  return project
}

/** Declares the tests. Returns the blocks that none of them runs. */
export function testManual(pages: string[], examples: string): Block[] {
  const blocks = pages.flatMap(blocksOf)
  const programs = blocks.filter(isProgram)
  let project: string
  const folderOf = (page: string) => join(project, page.replace(/\W/g, '-'))
  const pathOf = ({ page, module }: Block) => join(folderOf(page), module)

  beforeAll(() => {
    project = newProject()
    for (const page of pages) cpSync(examples, join(folderOf(page), 'docs/examples'), { recursive: true })
    for (const { page, saveAs, code } of blocks) if (saveAs) writeFileSync(join(folderOf(page), saveAs), code)
    for (const program of programs) writeFileSync(pathOf(program), program.code)
  })
  afterAll(() => rmSync(project, { recursive: true, force: true }))

  test('the programs compile under strict', () => {
    const options = { target: ts.ScriptTarget.ES2023, types: ['node'], typeRoots: [join(root, 'node_modules/@types')] }
    expect(faultsOf(programOf(programs.map(pathOf), options))).toEqual([])
  })

  test.each(programs)('the program at $place runs', async (program) => {
    const folder = folderOf(program.page)
    if (program.module.endsWith('.test.ts')) {
      const vitest = startNode([join(root, 'node_modules/vitest/vitest.mjs'), 'run', program.module], { folder })
      return expectStatus(await outcomeOf(vitest), '')
    }
    vi.spyOn(console, 'log').mockImplementation(() => {})
    await inFolder(folder, () => import(pathToFileURL(pathOf(program)).href))
  })

  test.each(blocks.filter(isProblem))('the problem at $place is solved', async ({ page, code }) => {
    expectStatus(await builtCli(['solve', '-'], { folder: folderOf(page), input: code }), code)
  })

  test.each(blocks.filter(isScript).flatMap(commandsIn))('$place: $line', async ({ page, line }) => {
    expectStatus(await runLine(line, folderOf(page)), line)
  })

  return blocks.filter((block) => !isProgram(block) && !isProblem(block) && !isScript(block))
}
