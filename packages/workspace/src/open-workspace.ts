import { resolve } from 'node:path'
import { completed, type Diagnostic, isConfigError } from '@modbuild/contract'
import { inDiskCase, projectPath } from '@modbuild/files'
import { BUILD_KEYS, checkOptions, WORKSPACE_KEYS } from './check-options.ts'
import type { Host, PublicWorkspace, WorkspaceOptions } from './options.ts'
import { Workspace } from './workspace.ts'

/** Opens a workspace for a user's program. It has the documented calls only, and it checks their options. */
export async function openPublicWorkspace(host: Host, options: WorkspaceOptions): Promise<PublicWorkspace> {
  checkOptions(options, WORKSPACE_KEYS)
  const gameData = options.gameData === undefined ? undefined : [options.gameData].flat()
  const workspace = await Workspace.open({ ...options, host, root: resolve(options.root ?? '.'), gameData })
  const { root } = workspace
  let isClosed = false
  const open = (given: object = {}, keys: readonly string[] = []): Workspace => {
    if (isClosed) throw new Error('The workspace has been closed.')
    checkOptions(given, keys)
    return workspace
  }
  const findings = async (path: string): Promise<Diagnostic[]> => {
    const file = projectPath(root, inDiskCase(resolve(root, path)))
    const inFile = (all: readonly Diagnostic[]): Diagnostic[] => all.filter((each) => each.file === file)
    try {
      const found = await open().ask((built) => built.findingsIn(file))
      return [...inFile(workspace.opened.config.diagnostics), ...found].map(completed)
    } catch (error) {
      if (!isConfigError(error) || inFile(error.diagnostics).length === 0) throw error
      return inFile(error.diagnostics).map(completed)
    }
  }
  return {
    root,
    build: async (given) => open(given, BUILD_KEYS).build(given),
    watch: (listener, given) => open(given, [...BUILD_KEYS, 'poll']).watch(listener, given),
    resource: async (name, target) => open().resource(name, target),
    definitions: async (name) => open().ask((built) => built.definitionsOf(name)),
    uses: async (name) => open().ask((built) => built.usesOf(name)),
    findings,
    setBuffer: (path, content) => open().setBuffer(path, content),
    close: (): Promise<void> => {
      isClosed = true
      return workspace.close()
    },
  }
}
