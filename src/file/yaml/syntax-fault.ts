// A fault in the text of a file, which has a line but no path of keys.
import { Fault } from '../../symbolic/fault.js'
import { marked } from '../../symbolic/read/text/spelling.js'
import { lineAt } from '../text.js'

export class SyntaxFault extends Fault {
  readonly line: number

  constructor(message: string, text: string, offset: number) {
    const start = text.lastIndexOf('\n', offset - 1) + 1
    const end = text.indexOf('\n', start)
    super(message + marked(text.slice(start, end < 0 ? undefined : end), Math.max(0, offset - start)), [])
    this.line = lineAt(text, offset)
  }
}
