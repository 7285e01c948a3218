// Chooses the judge of a problem by its kind. Each kind takes off its own layer of the problem, and hands the rest back.

import { certifierOf } from './certificate/certifier.js'
import { inclusionJudge } from './inclusion/judge.js'
import type { JudgeOf } from './judge.js'
import { formsOf } from './linearise/coordinates.js'
import { warierOfRoots } from './roots/certifier.js'
import { rootJudge } from './roots/judge.js'
import { isFreeSystem, setOfRoots } from './roots/system.js'
import { selectionJudge } from './selection/judge.js'
import { splitJudge } from './split.js'

export const judgeOf: JudgeOf = (stated, standard) => {
  const { inclusion, selection, splits } = stated.problem
  if (inclusion) return inclusionJudge(stated, standard, judgeOf)
  if (selection) return selectionJudge(stated, selection, standard, judgeOf)
  const set = setOfRoots(stated.problem)
  if (set) return rootJudge(stated, set, standard)
  const usual = certifierOf(formsOf(stated), standard)
  if (splits) return splitJudge(usual, standard.tolerance)
  return isFreeSystem(stated) ? warierOfRoots(usual, standard.tolerance) : usual
}
