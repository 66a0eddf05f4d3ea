import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** The tests wait for each thing to appear, never for a time. This only ends a wait that has failed. */
export const PATIENCE_MS = 120_000

/** Each program has the names that it is installed by. */
const PROGRAMS = {
  nvim: ['nvim'],
  'code-server': ['code-server'],
  chromium: ['chromium', 'chromium-browser', 'google-chrome'],
} as const
type Program = keyof typeof PROGRAMS

const NEEDS = { Neovim: ['nvim'], 'VS Code': ['code-server', 'chromium'] } as const

export function findProgram(program: Program): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return PROGRAMS[program].flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

export function missingFor(editor: keyof typeof NEEDS): Program[] {
  return NEEDS[editor].filter((program) => !findProgram(program))
}
