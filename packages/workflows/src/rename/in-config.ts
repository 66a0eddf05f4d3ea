import { resolve } from 'node:path'
import { RESOURCE, stemOf } from '@modbuild/contract'
import { projectPath, statOf } from '@modbuild/files'
import { BASELINE_FILE } from '@modbuild/workspace'
import { escapeRegExp, type ModSources, wordPattern } from '../mod-sources.ts'
import type { Draft } from './draft.ts'

export function configFilesOf({ workspace, view: { project } }: ModSources): string[] {
  const paths = workspace.opened.config.files.map((path) => projectPath(project.root, resolve(project.root, path)))
  const isOwn = (path: string): boolean => !/^\.\.\/|(^|\/)node_modules\/|^\/|:/.test(path)
  return [...new Set(paths)].filter((path) => isOwn(path) && statOf(resolve(project.root, path))?.isFile())
}

/** Matches the name where it stands for one of the resource's files: `gate.nss`, `gate.{nss,ncs}` or `gate.*`. */
export function fileNamePattern({ mod, subject }: Draft): RegExp {
  const types = `(?:${subject.types.join('|')})`
  const isShared = [...mod.files.values()].some(
    ({ resource }) => stemOf(resource) === subject.from && !subject.is({ kind: RESOURCE, name: resource }),
  )
  const endings = [`${types}\\b`, `\\{${types}(?:,${types})*\\}`, ...(isShared ? [] : ['\\*'])]
  return new RegExp(`(?<![\\w*?-])${escapeRegExp(subject.from)}(?=\\.(?:${endings.join('|')}))`, 'gi')
}

/** Changes the names of files in the config, and the functions that it declares. Accepted findings stay accepted. */
export async function renameInConfig(draft: Draft): Promise<void> {
  const { mod, subject } = draft
  const { from } = subject
  const replaceAll = (path: string, pattern: RegExp): Promise<void> =>
    draft.inFile(path, (): void => {
      if (mod.textOf(path).text.search(pattern) < 0) return
      for (const { 0: written, index } of draft.editorOf(path).source.text.matchAll(pattern)) {
        if (subject.isSpelt(written)) draft.replace(path, index, written)
      }
    })
  const isDeclared = [...mod.view.scopes.values()].some(({ settings }) =>
    Object.hasOwn((settings.scripts as { parameters?: object } | undefined)?.parameters ?? {}, from),
  )
  for (const path of configFilesOf(mod)) {
    if (subject.isResource) await replaceAll(path, fileNamePattern(draft))
    else if (subject.kind === 'function' && isDeclared) await replaceAll(path, wordPattern(from, `(?=["']?\\s*:)`))
  }

  if (!statOf(resolve(mod.view.project.root, BASELINE_FILE))) return
  const { definitions, uses } = await mod.factsOf(from)
  const isAlone = [...definitions, ...uses].every((one) => subject.is(one) || /^(script|conditional)$/.test(one.kind))
  if (subject.isResource) await replaceAll(BASELINE_FILE, fileNamePattern(draft))
  // Each entry is a file, a code and a message on one line, and a message has most names in quotes.
  const [before, after] = subject.isSymbol
    ? [String.raw`(?<=","[\w/-]+",".*)`, '']
    : [String.raw`(?<=\\")`, String.raw`(?=\\")`]
  if (isAlone) await replaceAll(BASELINE_FILE, new RegExp(before + wordPattern(from, after).source, 'gi'))
}
