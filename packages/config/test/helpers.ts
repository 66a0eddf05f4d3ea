import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { isConfigError } from '@modbuild/contract'
import { onTestFinished } from 'vitest'
import { loadConfig } from '../src/load.ts'

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), content)
  }
  return root
}

export function makeProject(files) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'modbuild cönfig-')))
  onTestFinished(() => rmSync(root, { recursive: true }))
  return writeFiles(root, files)
}

/** With a home folder inside the project, so that the settings of whoever runs the tests play no part. */
export function loadAt(cwd, { env, ...options } = {}) {
  const home = join(cwd, 'home')
  return loadConfig({ cwd, env: { HOME: home, USERPROFILE: home, ...env }, ...options })
}

export function load(files, options) {
  return loadAt(makeProject(files), options)
}

/** The diagnostics of a config that must be refused. */
export async function faults(files, options) {
  const outcome = await load(files, options).catch((error) => error)
  if (isConfigError(outcome)) return outcome.diagnostics
  throw outcome instanceof Error ? outcome : new Error('The config was accepted')
}

/** The text that a diagnostic underlines. */
export function underlined({ frame, length }) {
  return frame.text.slice(frame.caret, frame.caret + length)
}
