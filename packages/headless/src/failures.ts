import { type Diagnostic, isInputError, isStale, type TaskContext, toDiagnostic } from '@modbuild/contract'
import type { GameId } from '@modbuild/games'
import { isTestInclude, type ScriptSettings } from '@modbuild/nwscript'
import { formatFrames, isScriptError } from '@modbuild/nwscript/vm'
import { isPending, type TaskFiles } from './files.ts'
import { CompileError, Scripts } from './scripts.ts'

export function scriptsFor(context: TaskContext, files: TaskFiles): Scripts {
  return new Scripts(files, {
    game: context.setting<GameId>('game'),
    encoding: context.setting<string>('encoding'),
    scripts: context.setting<ScriptSettings>('scripts'),
  })
}

/** Says why a run stopped, at the user's innermost line and with the calls as its hint. It throws any other error. */
export function explainFailure(error: unknown, scripts: Scripts, file: string): Diagnostic[] {
  if (error instanceof CompileError) return [...error.diagnostics]
  if (isInputError(error)) return [toDiagnostic(error, file)]
  if (!isScriptError(error) || isPending(error)) throw error
  if (isStale(error.cause)) throw error.cause
  const frames = error.frames.filter((frame) => !isTestInclude(frame.file?.toLowerCase()))
  const place = frames.find((frame) => frame.file !== undefined)
  const { code, message } = error
  const hint = formatFrames(frames, scripts.pathOf).join('\n') || undefined
  const path = place?.file ? scripts.pathOf(place.file) : file
  return [{ severity: 'error', code, message, hint, file: path, line: place?.line }]
}
