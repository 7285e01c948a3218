import { Ajv } from 'ajv'
import { readProblem } from 'hilbert-ts/file'
import { expect, test } from 'vitest'
import { problemFile } from '../../src/file/format/format.js'
import schema from '../../src/file/problem.schema.json' with { type: 'json' }
import { namedMethods } from '../../src/method/catalogue.js'
import { readFile, samples } from './samples.js'

const isValid = new Ajv({ allowUnionTypes: true, strictRequired: false }).compile(schema)
const strangers = [
  null,
  true,
  -1,
  0,
  1,
  2.5,
  '1',
  'word',
  [],
  [1],
  [[1]],
  [[1, 1, 1]],
  [null],
  {},
  { file: 'm' },
  { stray: 1 },
]

/** Each document that differs from the value in one place. */
function* neighbours(value) {
  yield* strangers
  if (typeof value !== 'object' || value === null) return
  const rebuilt = (entries) => (Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries))
  const entries = Object.entries(value)
  yield rebuilt([...entries, ['stray', 1]])
  for (const [k, [key, item]] of entries.entries()) {
    yield rebuilt(entries.toSpliced(k, 1))
    for (const other of neighbours(item)) yield rebuilt(entries.with(k, [key, other]))
  }
}

const documents = samples.flatMap((sample) => [sample, ...neighbours(sample)])

test('the schema accepts exactly what the codecs accept', () => {
  expect(documents.filter((document) => isValid(document) !== problemFile.is(document))).toEqual([])
  expect(samples.map((sample) => readProblem(JSON.stringify(sample), { readFile }).left)).toEqual(
    samples.map(() => undefined),
  )
})

test('the schema has every key and every method', () => {
  const keysOf = (document) => readProblem(JSON.stringify(document)).left.message.split('are ')[1].split(', ')
  expect(Object.keys(schema.properties)).toEqual(keysOf({ zzz: 1 }))
  expect(Object.keys(schema.properties.solver.properties)).toEqual(keysOf({ solver: { zzz: 1 } }))
  expect(schema.properties.solver.properties.method.enum).toEqual(['auto', ...Object.keys(namedMethods)])
})

test('whatever the schema accepts is read, or refused with a message', () => {
  for (const document of documents.filter((each, k) => k % 5 === 0 && isValid(each))) {
    const result = readProblem(JSON.stringify(document), { readFile })
    expect(result.left?.message ?? result.right.kind).not.toMatch(/\[object|Invalid (typed )?array|^$/)
  }
})
