import { expect, test } from 'vitest'
import { aligned } from '../../src/command/answer/lines.js'

test('names are aligned by the columns that they take in a terminal', () => {
  const names = ['東京', 'Osaka', 'Ko\u0304be']
  expect(aligned(names.map((name) => [name, '1']))).toEqual(['東京  = 1', 'Osaka = 1', 'Ko\u0304be  = 1'])
})
