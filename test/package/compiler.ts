// TypeScript as a user of the built package runs it.
import ts from 'typescript'

export function programOf(files: string[], options: ts.CompilerOptions = {}): ts.Program {
  const usual = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, strict: true, types: [] }
  const settings = { ...usual, ...options }
  // As tsc does, skip the comments of the standard library, which are most of it.
  const host = { ...ts.createCompilerHost(settings), jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors }
  return ts.createProgram(files, settings, host)
}

/** The errors of the program as a whole and of the given files, each with its place and its line. */
export function faultsOf(program: ts.Program, paths = program.getRootFileNames()): string[] {
  const ofFile = (file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]
  const ofFiles = paths.flatMap((path) => ofFile(program.getSourceFile(path)))
  const host = ts.createCompilerHost({})
  return [...program.getOptionsDiagnostics(), ...ofFiles].map((fault) =>
    ts.formatDiagnosticsWithColorAndContext([fault], host),
  )
}
