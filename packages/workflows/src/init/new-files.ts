import { lstatSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { findConfig } from '@modbuild/config'
import { usageError } from '@modbuild/contract'
import { explainSystemError, makeFolder, projectPath, removePath } from '@modbuild/files'
import { type Host, inputPath, type Setup } from '@modbuild/workspace'

/** What a new project gets, by its path there. */
export type NewFiles = ReadonlyMap<string, Buffer | string>

export const CONFIG = 'modbuild.yaml'
/** The line of `.gitattributes` that keeps a tileset's Windows line ends in every clone. */
export const TILESET_RULE = '*.[sS][eE][tT] text eol=crlf'
/** The project has its own copy, so that an editor needs neither a network nor to know where modbuild is. */
const SCHEMA = '.vscode/modbuild.schema.json'

/** The config, linked to its schema, and the schema. */
export function configFiles({ packageRoot }: Host, text: string): NewFiles {
  return new Map<string, Buffer | string>([
    [SCHEMA, readFileSync(join(packageRoot, 'schemas/config.schema.json'))],
    [CONFIG, `# yaml-language-server: $schema=${SCHEMA}\n${text}`],
  ])
}

/** All that a project needs beside its sources, if it is made from an existing mod. */
export function importedProjectFiles(host: Host, config: string): NewFiles {
  const attributes = readFileSync(join(host.packageRoot, 'templates', 'gitattributes'))
  return new Map([
    ...configFiles(host, config),
    ['.gitattributes', attributes],
    ['.gitignore', '/.modbuild/\n/dist/\n'],
  ])
}

/** The values of `--game-data`, as the config of a new project in `root` must give them. */
export function gameDataFrom(root: string, setup: Setup): string[] | undefined {
  return setup.gameData?.map((path) => (isAbsolute(path) ? path : projectPath(root, inputPath(setup, path))))
}

export function refuseProjectAt(root: string, hint: string): void {
  const existing = findConfig(root)
  if (existing === undefined || dirname(existing) !== root) return
  throw usageError('project-exists', `There is already a ${basename(existing)} in "${root}".`, hint)
}

/** A link that leads nowhere counts too. */
export function isTaken(path: string): boolean {
  try {
    return lstatSync(path) !== undefined
  } catch {
    return false
  }
}

/** Writes those that are not there yet, and gives their paths. If one cannot be written, none is left behind. */
export function writeNewFiles(root: string, files: NewFiles): string[] {
  const written: string[] = []
  for (const [name, content] of files) {
    const path = join(root, name)
    if (isTaken(path)) continue
    try {
      makeFolder(dirname(path))
      writeFileSync(path, content, { flag: 'wx' })
      written.push(name)
    } catch (error) {
      for (const each of written) removePath(join(root, each))
      throw explainSystemError(error, 'write', path)
    }
  }
  return written
}
