import { writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { findConfig, loadConfig } from '@modbuild/config'
import {
  claimedName,
  type Format,
  hasErrors,
  InputError,
  isConfigError,
  isInputError,
  type Plugin,
  type Target,
} from '@modbuild/contract'
import { globOf, projectPath, refuseLfsPointer, ScratchFolder, statOf } from '@modbuild/files'
import {
  allPlugins,
  configOptions,
  filesOf,
  formatsOf,
  mainTarget,
  type OpenProject,
  openProject,
  type Setup,
  type Workspace,
  withWorkspace,
} from '@modbuild/workspace'
import { fromFolder, type InputFile } from './input-file.ts'

/** A file for the formats to read, and the formats that are known where it lies. */
export interface FormatInput {
  readonly formats: readonly Format[]
  /** The input itself, or what a plugin has built of it. */
  readonly file: { readonly path: string; readonly bytes: Buffer }
  /** The name of `file`, in lower case. */
  readonly name: string
}

/**
 * Lets the plugins of the project here take part in `convert` and `inspect`. If one of them builds the input and has no
 * format that `reads` it, `work` gets the built resource. It gives nothing if the input is at fault.
 */
export async function withFormats<Result>(
  setup: Setup,
  input: InputFile,
  reads: (format: Format, name: string) => unknown,
  work: (input: FormatInput) => Result | Promise<Result>,
): Promise<Result | undefined> {
  const name = basename(input.path).toLowerCase()
  const own = await ownPlugins(setup, input)
  const formats = formatsOf(own)
  let scratch: ScratchFolder | undefined
  try {
    return await input.attempt(async () => {
      const stats = statOf(input.path)
      if (stats?.isFile()) refuseLfsPointer(input.path, stats.size, () => input.bytes)
      const resource = claimedName(own, name)
      const isReadable = own.some((plugin) => plugin.formats?.some((format) => reads(format, name)))
      if (isReadable || resource === undefined || [name, claimedName(allPlugins(), name)].includes(resource)) {
        return work({ formats, file: input, name })
      }
      const bytes = await buildAlone(setup, input, resource)
      if (!bytes) return undefined
      scratch = new ScratchFolder()
      const path = join(scratch.path, basename(resource))
      writeFileSync(path, bytes)
      return work({ formats, file: { path, bytes }, name: resource })
    })
  } finally {
    scratch?.remove()
  }
}

/** Gives the plugins of the project here. A command that needs no project must work beside a broken one. */
export async function ownPlugins(setup: Setup, input: InputFile): Promise<readonly Plugin[]> {
  // Only a config that is code can have plugins.
  if (!/\.m?[jt]s$/.test(findConfig(setup.root) ?? '')) return []
  try {
    return (await loadConfig(configOptions(setup))).plugins ?? []
  } catch (error) {
    if (!isConfigError(error) && !isInputError(error)) throw error
    const message = `The project's plugins are not used, because its config has an error: ${error.message}`
    input.diagnostics.push({ severity: 'info', code: 'config/not-used', message })
    return []
  }
}

/** Builds the input as a source of the target that has it, or else of the main target. */
function buildAlone(setup: Setup, input: InputFile, resource: string): Promise<Buffer | undefined> {
  let target = ''
  const load = async (): Promise<OpenProject> => {
    const opened = await openProject(setup)
    const { root, targets } = opened.project
    const owner = filesOf(opened).find(({ sources }) => sources.includes(projectPath(root, input.path)))
    target = owner?.target ?? mainTarget(targets).name
    const withInput = (each: Target): Target =>
      each.name === target
        ? { ...each, sources: [globOf(root, input.path), ...each.sources], exclude: owner ? each.exclude : [] }
        : each
    return { ...opened, project: { ...opened.project, targets: targets.map(withInput) } }
  }
  const build = async (workspace: Workspace): Promise<Buffer | undefined> => {
    const view = await workspace.view(target)
    try {
      const source = view.scope.sources.get(resource)
      const { bytes, diagnostics = [] } = source ? await view.build(source) : {}
      input.diagnostics.push(...fromFolder(setup.root, workspace.root, diagnostics))
      if (bytes || hasErrors(diagnostics)) return bytes
      throw new InputError('plugin/no-resource', `The plugin that builds this file gave no ${resource}.`)
    } finally {
      view.close()
    }
  }
  return withWorkspace(setup, build, load)
}
