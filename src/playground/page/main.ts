// The page: it holds the job, and ties the editor, the sliders, the address and the results to it.
import type { ViewUpdate } from '@codemirror/view'
import { messageOf } from '../../command/errors.js'
import { methodNames } from '../../method/catalogue.js'
import { commands, type Job, type Source } from '../protocol.js'
import { Address } from './address.js'
import { byId, make, save } from './dom.js'
import { createEditor, showComplaints } from './editor.js'
import { isProblemFile, readFile, tableChip } from './files.js'
import { jobOf, linkPrefix, mostTables } from './link.js'
import { numbersIn } from './numbers.js'
import { Output } from './output.js'
import { Runner } from './runner.js'
import { Sliders } from './sliders.js'

/** What the build puts in the page. */
interface Embedded {
  readonly worker: string
  readonly examples: readonly (Source & { readonly title: string })[]
  readonly licences: string
}

/** The text is read once typing has paused for this many milliseconds. */
const typingPause = 300

const { worker, examples, licences }: Embedded = JSON.parse(byId('embedded').textContent ?? '')
const script = URL.createObjectURL(new Blob([worker], { type: 'text/javascript' }))
const [exampleMenu, methodMenu] = [byId<HTMLSelectElement>('examples'), byId<HTMLSelectElement>('method')]
const allMethodsBox = byId<HTMLInputElement>('all-methods')
const defaults = { command: 'solve', method: '', allMethods: false } as const

let job: Job = { name: 'problem.yaml', text: '', tables: [], ...defaults }
let readingTimer: ReturnType<typeof setTimeout> | undefined
/** Whether more than a slider has changed the problem since its counts were found. */
let isUnprobed = true

const address = new Address(() => job)
const output = new Output(new Runner(script), () => job)
// Reading has a worker of its own, so that a long run does not hold back the marks.
const reader = new Runner(script)
const editor = createEditor(byId('editor'), followText)
const sliders = new Sliders(byId('sliders'), ({ from, to }, value) => {
  editor.dispatch({ changes: { from, to, insert: String(value) }, userEvent: 'input.slider' })
  run({ command: 'solve' })
})

function notify(text = ''): void {
  byId('notice').textContent = text
}

function update(change: Partial<Job>): void {
  job = { ...job, ...change }
  byId('file-name').textContent = job.name
  exampleMenu.value = examples.find(({ text }) => text === job.text)?.name ?? ''
  methodMenu.value = job.method
  allMethodsBox.checked = job.allMethods
  byId('output').dataset.command = job.command
  for (const command of commands) byId(command).ariaPressed = String(command === job.command)
  if (change.tables) showTables()
  if (change.tables || change.text !== undefined) {
    clearTimeout(readingTimer)
    readingTimer = setTimeout(read, typingPause)
  }
  output.refresh()
  address.writeSoon()
}

function run(change: Partial<Job> = {}): void {
  update(change)
  void output.run()
}

function stop(): void {
  if (!output.isRunning) return
  output.stop()
  // What is slow to run may be slow to read as well.
  reader.stop()
}

function showTables(): void {
  isUnprobed = true
  const chips = job.tables.map((table) =>
    tableChip(table, () => update({ tables: job.tables.filter((other) => other !== table) })),
  )
  byId('tables').replaceChildren(...chips)
}

function followText({ state, transactions }: ViewUpdate): void {
  isUnprobed ||= !transactions.every((transaction) => transaction.isUserEvent('input.slider'))
  sliders.show(numbersIn(state))
  notify()
  update({ text: state.doc.toString() })
}

async function read(): Promise<void> {
  const source = job
  const isCurrent = (): boolean => source.text === job.text && source.tables === job.tables
  const reading = await reader.perform('read', source)
  if (!isCurrent() || reading.kind === 'dropped') return
  const complaints = reading.kind === 'done' ? reading.output : [{ severity: 'error', ...reading } as const]
  showComplaints(editor, byId('complaints'), complaints)
  const numbers = sliders.wholeNumbers
  if (!isUnprobed || numbers.length === 0 || complaints.some(({ severity }) => severity === 'error')) return
  const probe = await reader.perform('probe', { ...source, numbers })
  if (!isCurrent() || probe.kind !== 'done') return
  sliders.setContinuous(probe.output)
  isUnprobed = false
}

function open({ name, text, tables, ...given }: Source & Partial<Job>): void {
  const { command, method, allMethods } = { ...defaults, ...given }
  sliders.show([])
  sliders.setContinuous([])
  editor.dispatch({
    changes: { from: 0, to: editor.state.doc.length, insert: text },
    selection: { anchor: 0 },
    scrollIntoView: true,
  })
  showComplaints(editor, byId('complaints'), [])
  output.clear()
  run({ name, tables, command, allMethods, method: methodNames.find((each) => each === method) ?? '' })
}

async function openLink(fragment: string): Promise<void> {
  address.forget()
  try {
    open(fragment ? await jobOf(fragment) : examples[0])
  } catch (error) {
    if (job.text === '') open(examples[0])
    notify(`The link could not be opened: ${messageOf(error)}. What is shown is not its problem.`)
  }
}

async function openFiles(files: readonly File[], isProblem: (file: File) => boolean): Promise<void> {
  try {
    const problem = files.find(isProblem)
    const source = problem && (await readFile(problem, 'problem'))
    const added = await Promise.all(files.filter((file) => !isProblem(file)).map((file) => readFile(file, 'table')))
    const tables = [...job.tables.filter(({ name }) => !added.some((table) => table.name === name)), ...added]
    if (tables.length > mostTables) throw new RangeError(`A problem may have at most ${mostTables} tables.`)
    notify()
    if (!source) return run({ tables })
    await address.keep()
    open({ ...source, tables })
  } catch (error) {
    notify(messageOf(error))
  }
}

function offerFiles(id: string, isProblem: (file: File) => boolean): void {
  const input = byId<HTMLInputElement>(`${id}-input`)
  byId(id).onclick = () => input.click()
  input.onchange = () => {
    void openFiles([...(input.files ?? [])], isProblem)
    input.value = ''
  }
}

async function copyLink(): Promise<void> {
  const link = await address.write()
  if (!link) return notify('The problem and its tables are too large for a link. Save them, and send the files.')
  try {
    await navigator.clipboard.writeText(link)
    notify('The link is copied. It opens in any copy of the playground: paste it into the editor.')
  } catch {
    notify('The browser does not let the page copy. The link is in the address bar.')
  }
}

exampleMenu.append(...examples.map(({ name, title }) => make('option', { value: name }, title)))
exampleMenu.onchange = async () => {
  const example = examples[exampleMenu.selectedIndex - 1]
  await address.keep()
  open(example)
}
methodMenu.append(...methodNames.map((method) => make('option', {}, method)))
methodMenu.onchange = () => run({ method: methodMenu.value })
allMethodsBox.onchange = () => run({ allMethods: allMethodsBox.checked })
for (const command of commands) byId(command).onclick = () => run({ command })
byId('stop').onclick = stop
byId('save').onclick = () => save(job)
byId('copy-link').onclick = copyLink
byId('licences').onclick = () => save({ name: 'licences.txt', text: licences })
offerFiles('open', isProblemFile)
offerFiles('add-table', () => false)

addEventListener('keydown', (event) => {
  if (event.key === 'Escape') stop()
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return
  event.preventDefault()
  run()
})
// A link to another person's disk leads nowhere, but its fragment is all that is needed.
addEventListener(
  'paste',
  async (event) => {
    const pasted = event.clipboardData?.getData('text/plain').trim() ?? ''
    if (!pasted.includes(linkPrefix) || pasted.includes('\n')) return
    event.preventDefault()
    await address.keep()
    await openLink(pasted.slice(pasted.indexOf(linkPrefix)))
  },
  { capture: true },
)
addEventListener('popstate', () => openLink(location.hash))
void openLink(location.hash)
