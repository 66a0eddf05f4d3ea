import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { type Diagnostic, type Fact, usageError } from '@modbuild/contract'
import { type BuilderOptions, refs as findRefs, type Mention, type RefsResult } from '@modbuild/core'
import { kindOf } from '@modbuild/games'
import type { ExitCode, Invocation } from '../invocation.ts'
import { openProject } from '../open-project.ts'
import { shownPath } from '../reporters/pretty.ts'
import { surveyProject } from './survey.ts'

async function lookUp(options: BuilderOptions, name: string): Promise<RefsResult & { notes: Diagnostic[] }> {
  const cacheDir = options.cacheDir ?? mkdtempSync(join(tmpdir(), 'modbuild-'))
  try {
    const listed: (readonly Fact[])[] = []
    const notes = await surveyProject({ ...options, cacheDir }, { name, visit: (_, uses) => void listed.push(uses) })
    return { ...findRefs(cacheDir, name, listed.flat()), notes }
  } finally {
    if (options.cacheDir === undefined) rmSync(cacheDir, { recursive: true, force: true })
  }
}

function section(title: string, mentions: readonly Mention[], root: string): string[] {
  const lines = mentions.map(({ kind, name, within, file = '', line, column }: Mention): string => {
    const place = [shownPath(file, root), line, column].filter(Boolean).join(':')
    return `  ${place}: ${kind} "${name}"${within === undefined ? '' : ` of "${within}"`}`
  })
  return lines.length > 0 ? [`${title}:`, ...lines] : [`${title} nowhere in the project.`]
}

/** The path of a source, as a shell completes it, stands for the name before its extensions. */
function nameIn(word: string, cwd: string): string {
  const isPath = /[/\\]|\..*\./.test(word) && kindOf(resolve(cwd, word)) === 'file'
  return isPath ? basename(word).split('.')[0] : word
}

export async function refs(invocation: Invocation, word: string): Promise<ExitCode> {
  const name = nameIn(word, invocation.cwd)
  const { options } = await openProject(invocation)
  const { definitions, uses, hint, notes } = await lookUp(options, name)
  if (definitions.length + uses.length === 0) {
    throw usageError('unknown-name', `Nothing defines or uses "${name}".`, hint ?? notes[0]?.message)
  }
  const { root } = options.project
  const lines = [...section('Defined', definitions, root), ...section('Used', uses, root)]
  invocation.reporter.answer({ definitions, uses }, lines, notes)
  return 0
}
