/**
 * Comparisons of methods, tables and plots.
 *
 * @module hilbert-ts/report
 */
export { compareMethods, comparisonTable } from './compare.js'
export { type FigureFormat, type FigureOptions, figure } from './figure.js'
export { type FunctionPlotOptions, functionPanels, functionPlot, type PlottedFunction } from './function-plot.js'
export type { History } from './history.js'
export { type Label, type TeX, tex } from './label.js'
export type { Axis, Curve, Panel } from './panel.js'
export { type ConvergencePlotOptions, convergencePlot } from './plot.js'
export type { ComparedRun, CompareOptions } from './study/contest.js'
export { methodGrid } from './study/grid.js'
export { type PosedProblem, runStudy, type StudyPlan } from './study/plan.js'
export { type StudyPlotOptions, studyPlot } from './study/plot.js'
export { type ProfileOptions, performanceProfile, profilePlot } from './study/profile.js'
export type { Study, StudyRun } from './study/study.js'
export { type StudyTableOptions, studyTable } from './study/table.js'
export type { Cell, Column, RichColumn, RichTable, Table, TableFormat, TableOptions } from './table.js'
export { formatTable } from './tabular/writers.js'
