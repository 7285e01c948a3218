// YAML for the editor. CodeMirror's parser takes no bracket or comma in a plain key, such as `cost[plant, town]`, although
// YAML does. So it is shown a text of the same length in which those keys have none.
import { yamlLanguage } from '@codemirror/lang-yaml'
import { Language } from '@codemirror/language'
import { type Input, Parser, type PartialParse, type TreeFragment } from '@lezer/common'
import { fileLimits } from '../../file/text.js'

const keyWithBrackets = /^[ -]*[\p{L}_][\p{L}\p{N}_]*[[(][^:#\n]*[\])](?= *:\s)/gmu

/** The parser builds its tree by recursion, and a file with deeper values is refused anyway. */
function withoutDeepBrackets(text: string): string {
  let depth = 0
  return text.replace(/[[\]{}]/g, (bracket) => {
    const isOpening = '[{'.includes(bracket)
    const level = isOpening ? depth + 1 : depth
    depth = isOpening ? level : Math.max(0, level - 1)
    return level > fileLimits.nesting ? '_' : bracket
  })
}

class ProblemParser extends Parser {
  createParse(
    input: Input,
    fragments: readonly TreeFragment[],
    ranges: readonly { from: number; to: number }[],
  ): PartialParse {
    const text = input.read(0, input.length).replace(keyWithBrackets, (key) => key.replace(/[[\],]/g, '_'))
    return yamlLanguage.parser.startParse(withoutDeepBrackets(text), fragments, ranges)
  }
}

export const problemLanguage = new Language(yamlLanguage.data, new ProblemParser(), [], 'yaml')
