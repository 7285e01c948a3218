// rand and randn. A use is one fixed draw, which depends on the seed and on its own place in the file alone.

import { denseMatrix } from '../../../linalg/matrix.js'
import { randomData } from '../../../linalg/random-data.js'
import { refuse } from '../../fault.js'
import { constant } from '../../graph/graph.js'
import type { Place, Reader } from '../place.js'
import type { Syntax } from '../text/syntax.js'
import { dataValue, matrixValue, numberValue, requireStorable, type Value } from '../values.js'
import { sizeIn } from './functions.js'

const drawsIn = (syntax: Syntax): Syntax[] => [
  ...(syntax.kind === 'call' && /^randn?$/.test(syntax.name) ? [syntax] : []),
  ...syntax.args.flatMap(drawsIn),
]

/** The hash of Fowler, Noll and Vo. */
function streamOf(label: string): number {
  let hash = 0x811c9dc5
  for (let k = 0; k < label.length; k++) hash = Math.imul(hash ^ label.charCodeAt(k), 0x01000193)
  return hash >>> 0
}

export function readDraw(read: Reader, syntax: Syntax, place: Place): Value {
  const { name, args } = syntax
  const { scope, path, text } = place
  if (args.length > 2) refuse(`write ${name}(n) for a vector or ${name}(m, n) for a matrix`)
  const [rows = 1, columns = 1] = args.map((arg) => sizeIn(name, read(arg, place)))
  requireStorable(rows, columns)
  const source = randomData(scope.seed, streamOf(JSON.stringify([path, drawsIn(scope.parsed(text)).indexOf(syntax)])))
  const values = (name === 'rand' ? source.uniform : source.normal)(rows * columns)
  if (args.length === 2) return matrixValue(denseMatrix(rows, columns, values))
  return args.length === 1 ? dataValue(values) : numberValue(constant(values[0]))
}
