import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { root, textIn } from '../support/folders.js'
import { testManual } from './manual.js'

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : [])),
]
const notRun = testManual(pages, join(root, 'docs/examples'))

it('every block of the README is run, but for printed output', () => {
  expect(notRun.filter(({ page, language }) => page === 'README.md' && language !== 'text')).toEqual([])
})

// Installing and testing cannot be run from inside the tests; .ci/run does that.
it('every npm script that the docs name exists', () => {
  const named = pages.flatMap((page) => [...textIn(root, page).matchAll(/npm run ([\w:-]+)/g)].map(([, name]) => name))
  expect(Object.keys(manifest.scripts)).toEqual(expect.arrayContaining(named))
})

const proseOf = (page) => textIn(root, page).replace(/```[\s\S]*?```/g, '')

/** As GitHub names the headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  )

it('every link leads to a file, and to the heading that it names', () => {
  const broken = [...pages, 'docs/examples/README.md'].flatMap((page) =>
    [
      ...proseOf(page)
        .replace(/`.*?`/g, '')
        .matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page
      return existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : [page + link]
    }),
  )
  expect(broken).toEqual([])
})
