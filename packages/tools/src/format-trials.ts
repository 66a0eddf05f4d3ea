import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { Command } from 'commander'
import { scratchFolder } from './official.ts'
import { MODBUILD } from './root.ts'

interface Answer {
  readonly changed: readonly string[]
  readonly diagnostics: readonly { readonly file: string; readonly line: number; readonly message: string }[]
}

/** Matches a string, which is passed over, or a comment. It shares nothing with the formatter, so that it can check it. */
const COMMENT = /\b[rR]"(?:[^"]|"")*"|"(?:[^"\\\n]|\\.)*"|(\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$))/g

function commentsOf(path: string): string[] {
  const comments = [...readFileSync(path, 'latin1').matchAll(COMMENT)].flatMap((match) => match[1] ?? [])
  return comments.map((comment) => comment.replace(/^[ \t]+|[ \t\r]+$/gm, '').replace(/\s+$/, ''))
}

function modbuild(cwd: string, ...words: string[]): Answer {
  const all = [MODBUILD, ...words, '--reporter', 'json']
  return JSON.parse(spawnSync(process.execPath, all, { cwd, encoding: 'utf8', maxBuffer: 1 << 28 }).stdout)
}

/** Level 0 keeps the functions that nothing calls, and level 1 also compiles scripts in which those are unfinished. */
function compiled(cwd: string, out: string, gameData: string): Map<string, Buffer> {
  const results = [0, 1].flatMap((level) => {
    const folder = join(cwd, `${out}${level}`)
    modbuild(cwd, 'compile', 'src', '--out', folder, '--game-data', gameData, `-O${level}`, '--no-cache')
    return readdirSync(folder).map((name) => [`-O${level} ${name}`, readFileSync(join(folder, name))] as const)
  })
  return new Map(results)
}

function tryFolder(folder: string, gameData: string): boolean {
  const cwd = scratchFolder()
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) => /\.nss$/i.test(path))
  const originals = new Map(paths.map((path) => [basename(path).toLowerCase(), join(folder, path)]))
  mkdirSync(join(cwd, 'src'))
  for (const [name, path] of originals) cpSync(path, join(cwd, 'src', name))

  const before = compiled(cwd, 'before', gameData)
  const { changed, diagnostics } = modbuild(cwd, 'fmt', 'src')
  const after = compiled(cwd, 'after', gameData)
  const faults = modbuild(cwd, 'fmt', 'src').changed.map((file) => `${file}: a second run changes it`)
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    if (!before.get(name)?.equals(after.get(name) ?? Buffer.alloc(0))) faults.push(`${name}: other bytes`)
  }
  let comments = 0
  for (const [name, path] of originals) {
    const old = commentsOf(path)
    comments += old.length
    if (old.join('\0') !== commentsOf(join(cwd, 'src', name)).join('\0')) faults.push(`${name}: other comments`)
  }
  console.log(`${folder}: ${originals.size} scripts, ${changed.length} changed, ${diagnostics.length} left as they are`)
  console.log(`  ${before.size} compiled files and ${comments} comments compared; ${faults.length} faults`)
  for (const { file, line, message } of diagnostics) console.log(`  ${file}:${line}: ${message}`)
  for (const fault of faults.slice(0, 30)) console.log(`  FAULT ${fault}`)
  return faults.length === 0 && before.size > 0
}

new Command('format-trials')
  .description(
    'Formats a copy of real scripts. No compiled byte and no comment may change, and a second run does nothing.',
  )
  .argument('<folder...>', 'each holds the scripts of one mod')
  .requiredOption('--game-data <folder>', "nwscript.nss and the game's includes")
  .action((folders: string[], flags: { gameData: string }): void => {
    const results = folders.map((folder) => tryFolder(resolve(folder), resolve(flags.gameData)))
    if (results.includes(false)) process.exitCode = 1
  })
  .parse()
