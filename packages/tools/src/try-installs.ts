import assert from 'node:assert/strict'
import { execSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { Command, Option } from 'commander'
import { asExecutable, type Installed, ROUTES } from './installs/routes.ts'
import { copyTemplate, outputsOf, STEPS, TEMPLATES, type Trial, tryPlugin } from './installs/trials.ts'

interface Flags {
  readonly from: readonly string[]
  readonly template: readonly string[]
  readonly skip: readonly string[]
  readonly executable?: string
}

function choice(flags: string, about: string, choices: readonly string[], usual = choices): Option {
  return new Option(flags, about).choices(choices).default(usual)
}

const flags = new Command('try-installs')
  .description('Installs modbuild outside the checkout in each way, and uses it as a new user would.')
  .addOption(choice('--from <way...>', 'how to install', Object.keys(ROUTES)))
  .addOption(choice('--template <name...>', 'what to start from', TEMPLATES))
  .addOption(choice('--skip <step...>', 'without init, the template is copied', Object.keys(STEPS), []))
  .option('--executable <file>', 'try this one, and build none')
  .parse()
  .opts<Flags>()

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'modbuild-installs-')))
/** Maps a template to its outputs, from the first way of installing that built it. */
const outputs = new Map<string, Record<string, string>>()

/** Prints how it went, and says whether it did. */
async function attempt(title: string, work: () => unknown): Promise<boolean> {
  try {
    await work()
    console.log(`ok      ${title}`)
    return true
  } catch (error) {
    console.log(`FAILED  ${title}\n${(error as Error).message}`)
    process.exitCode = 1
    return false
  }
}

async function tryTemplate(way: string, trial: Trial): Promise<void> {
  const { template, folder } = trial
  if (flags.skip.includes('init')) copyTemplate(trial)
  for (const [name, step] of Object.entries(STEPS)) {
    const title = `${way}: ${template}: ${name}`
    if (flags.skip.includes(name)) console.log(`skipped ${title}`)
    else if (!(await attempt(title, () => step(trial)))) return
  }
  const earlier = outputs.get(template)
  if (earlier) await attempt(`${way}: ${template}: same bytes`, () => assert.deepEqual(outputsOf(folder), earlier))
  else if (!flags.skip.includes('build')) outputs.set(template, outputsOf(folder))
}

console.log(`Node ${process.version}, npm ${execSync('npm --version', { stdio: 'pipe' }).toString().trim()}`)
for (const way of flags.from) {
  // The projects are not below the install, so that they cannot reach its node_modules.
  const [place, projects] = ['install', 'my mods'].map((name) => join(scratch, way, name))
  for (const folder of [place, projects]) mkdirSync(folder, { recursive: true })
  let installed: Installed | undefined
  await attempt(`${way}: install`, async (): Promise<void> => {
    const given = way === 'executable' && flags.executable
    installed = given ? asExecutable(place, resolve(process.env.INIT_CWD ?? '.', given)) : await ROUTES[way](place)
  })
  if (!installed) continue
  for (const template of flags.template)
    await tryTemplate(way, { ...installed, template, folder: join(projects, template) })
  await attempt(`${way}: a plugin on worker threads`, () => tryPlugin(installed as Installed, join(projects, 'plugin')))
}

if (process.exitCode) console.log(`What was tried is kept in ${scratch}.`)
else rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
