import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { withSlashes } from '@modbuild/config'
import { type Diagnostic, usageError } from '@modbuild/contract'
import { findGitRoot, projectPath } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import type { Host, Setup } from '@modbuild/workspace'
import type { FilesReport } from '../input-file.ts'
import {
  CONFIG,
  configFiles,
  isTaken,
  type NewFiles,
  refuseProjectAt,
  TILESET_RULE,
  writeNewFiles,
} from './new-files.ts'
import { workflowFiles } from './workflow-file.ts'

/** What every project gets, and its name in `templates/`. npm leaves some dot-files out of a package. */
const COMMON: Readonly<Record<string, string>> = {
  '.gitattributes': 'gitattributes',
  '.gitignore': 'gitignore',
  '.vscode/extensions.json': 'extensions.json',
}
/** What a file that is kept should take from ours. */
const ADVICE: Readonly<Record<string, string>> = {
  '.gitattributes': `If the mod has tilesets, add this line to its end: ${TILESET_RULE}`,
  '.gitignore': 'Add the lines /dist/ and /.modbuild/ to it.',
}

function templateFiles(host: Host, template: string, hasWorkflow: boolean): NewFiles {
  const templates = join(host.packageRoot, 'templates')
  const folder = join(templates, template)
  const own = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map(withSlashes)
    // In a clone, someone may have built the template where it lies.
    .filter((name) => !/^(\.|dist\/)/.test(name) && kindOf(join(folder, name)) === 'file')
    .sort()
  return new Map<string, Buffer | string>([
    ...own.map((name): [string, Buffer] => [name, readFileSync(join(folder, name))]),
    ...Object.entries(COMMON).map(([name, from]): [string, Buffer] => [name, readFileSync(join(templates, from))]),
    ...(hasWorkflow ? workflowFiles(host, 'github') : []),
    ...configFiles(host, readFileSync(join(folder, CONFIG), 'utf8')),
  ])
}

/** A repository that was just made on a website has some of these, and the mod builds without ours. */
function isOptional(name: string): boolean {
  return name === 'README.md' || name.startsWith('.')
}

function notesOn(isNested: boolean, kept: readonly string[], shown: (name: string) => string): Diagnostic[] {
  const notes = kept.map((name): Diagnostic => {
    const hint = ADVICE[name]
    const message = 'This file was already there, and is kept as it is.'
    return { severity: 'info', code: 'init/kept', message, hint, file: shown(name) }
  })
  if (!isNested) return notes
  const message = 'This folder is inside a repository, and a workflow runs only at the top of one. So none was written.'
  const hint = 'To add one there, run "modbuild ci github" or "modbuild ci gitlab" in the mod\'s folder.'
  return [...notes, { severity: 'info', code: 'init/workflow-place', message, hint }]
}

/** Makes a project of a template. It replaces no file, and writes nothing if a source is in the way. */
export function initFromTemplate(
  { host, root: cwd, game: wanted }: Setup,
  template: string,
  folder: string,
): FilesReport & { kept: string[] } {
  const root = resolve(cwd, folder)
  if (kindOf(root) === 'file') throw usageError('not-a-folder', `"${root}" is a file.`, 'Name a folder.')
  const hint = `Name a new folder, as in "modbuild init ${template} my-mod".`
  refuseProjectAt(root, hint)
  const isNested = (findGitRoot(root) ?? root) !== root
  const files = templateFiles(host, template, !isNested)
  const game = /^game: (\S+)/m.exec(String(files.get(CONFIG)))?.[1]
  if (wanted !== undefined && wanted !== game) {
    const advice = `Leave --game out, and change "game" in the new ${CONFIG}.`
    throw usageError('bad-call', `The template "${template}" is for ${game}, not ${wanted}.`, advice)
  }
  const kept = [...files.keys()].filter((name) => isTaken(join(root, name)))
  const clashes = kept.filter((name) => !isOptional(name))
  if (clashes.length > 0) {
    throw usageError('not-empty', `Nothing was written, since "${root}" already has ${clashes.join(', ')}.`, hint)
  }
  const shown = (name: string): string => projectPath(cwd, join(root, name))
  return {
    outputs: writeNewFiles(root, files).map(shown).sort(),
    kept: kept.map(shown),
    diagnostics: notesOn(isNested, kept, shown),
  }
}
