// Wine cannot run the git of Windows. So this system's git does the merging, and calls the driver with the Node of Windows.
import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const FILE = 'Jürgen (x86)/tool belt.uti.json'
const COMMANDS = ['merge', 'rebase', 'cherry-pick']

/** The two values are on one line, so git's own merge would fail. */
function item(cost: number, charges: number): string {
  const fields = { Cost: { type: 'dword', value: cost }, Charges: { type: 'byte', value: charges } }
  return `${JSON.stringify({ __data_type: 'UTI ', ...fields })}\r\n`
}

/** `driver` starts modbuild under Wine, with `env`. Says whether each of git's commands gave the right file. */
export function mergesWithGit(cwd: string, driver: readonly string[], env: NodeJS.ProcessEnv): boolean {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org']
  const git = (...args: string[]): boolean =>
    spawnSync('git', [...identity, ...args], { cwd, env, stdio: 'ignore', timeout: 120_000 }).status === 0
  rmSync(cwd, { recursive: true, force: true })
  mkdirSync(join(cwd, FILE, '..'), { recursive: true })
  writeFileSync(join(cwd, '.gitattributes'), '*.json -text merge=modbuild\n')
  git('init', '-b', 'base')
  for (const [name, text] of Object.entries({ base: item(1, 1), ours: item(2, 1), theirs: item(1, 2) })) {
    if (name !== 'base') git('checkout', '-b', name, 'base')
    writeFileSync(join(cwd, FILE), text)
    git('add', '.')
    git('commit', '-m', name)
  }
  const words = driver.map((word: string): string => `'${word.replaceAll("'", "'\\''").replaceAll('%', '%%')}'`)
  git('config', 'merge.modbuild.driver', `${words.join(' ')} merge %O %A %B --name %P`)
  return COMMANDS.every((command: string): boolean => {
    git('checkout', '-b', command, 'ours')
    const isRight = git(command, 'theirs') && readFileSync(join(cwd, FILE), 'utf8') === item(2, 2)
    console.log(`git ${command} with the driver under Wine: ${isRight ? 'passed' : 'FAILED'}`)
    return isRight
  })
}
