// What other packages may use.
export { Compiler } from './compiler.ts'
export { compilableDialect, dialectOf } from './dialects/dialect.ts'
export { expandIn } from './dialects/preprocess.ts'
export { formatScript } from './format/format.ts'
export { type Expansion, expand, MAX_INCLUDE_DEPTH } from './includes.ts'
export { DEFAULT_LEVEL, LEVELS, type Level } from './levels.ts'
export {
  MEANINGS,
  type Meaning,
  type MeaningChoice,
  type ParameterMeanings,
  type ParameterTable,
  parameterMeanings,
} from './names/parameters.ts'
export type { NameDeclaration, SymbolKind } from './navigation/declarations.ts'
export { declarationsIn, nameTokensIn } from './navigation/file-names.ts'
export { type Occurrence, occurrencesOf, topLevelOf } from './navigation/occurrences.ts'
export { decodeNcs, formatInstruction } from './ncs/decode.ts'
export { engineInterfaceOf } from './ncs/engine-interface.ts'
export { type DebugTable, readNdb } from './ncs/read-ndb.ts'
export type { JoinedScript } from './plugin/join.ts'
export { diagnosticsOf } from './plugin/report.ts'
export { unitOf } from './plugin/task-compiler.ts'
export { isTestInclude, TEST_INCLUDE, TEST_SUFFIX, WORLD_INCLUDE } from './plugin/test-names.ts'
export { nwscriptPlugin, type ScriptSettings } from './plugin.ts'
export { API_FILE, apiOf, starterApi } from './starter-api.ts'
export { hashString } from './syntax/literals.ts'
export { type Reading, readingFor, Unit } from './unit.ts'
