import { basename, join, resolve } from 'node:path'
import { count, didYouMean, usageError } from '@modbuild/contract'
import { projectPath } from '@modbuild/files'
import { kindOf } from '@modbuild/games'
import type { ArchiveFlags } from '@modbuild/workflows/init'
import { inputPath } from '@modbuild/workspace'
import { examples, withSourceFlags } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'
import { NO_TASKS, type Reporter } from '../reporters/reporter.ts'
import { reportUnpack } from './unpack.ts'

/** Each is a folder of that name in the package's `templates/`. */
export const TEMPLATES: Readonly<Record<string, string>> = {
  'nwn-ee': 'a module for Neverwinter Nights: Enhanced Edition',
  hak: 'a hak and its talk table, for Neverwinter Nights: Enhanced Edition',
  nwn2: 'a hak with a screen, for Neverwinter Nights 2',
  kotor: 'an override mod for Knights of the Old Republic',
  'saints-row': 'clothing for Saints Row 2',
}

const TEMPLATE_LIST = [
  'Templates:',
  ...Object.entries(TEMPLATES).map(([name, about]) => `  ${name.padEnd(12)}${about}`),
].join('\n')

const GIT_ADVICE =
  'If you use git, run "modbuild git-setup" in each clone. Git can then merge areas, dialogs and tables.'

function chosenTemplate(reporter: Reporter, word: string | undefined): string {
  const name = word?.toLowerCase()
  if (name !== undefined && Object.hasOwn(TEMPLATES, name)) return name
  reporter.say(`${TEMPLATE_LIST}\n`)
  const names = Object.keys(TEMPLATES)
  const usage =
    `Run "modbuild init TEMPLATE FOLDER" with one of ${names.join(', ')}; ` +
    'or "modbuild init --from FILE" with an archive or a nasher.cfg.'
  if (word === undefined) throw usageError('unknown-template', 'Say what to start from.', usage)
  const hint = [didYouMean(word, names), usage].filter(Boolean).join(' ')
  throw usageError('unknown-template', `There is no template "${word}".`, hint)
}

function nextSteps(root: string): string[] {
  const folder = projectPath(process.cwd(), root)
  const path = folder.startsWith('-') ? `./${folder}` : folder
  // Double quotes serve every shell, but only single ones keep these signs as they are.
  const quoted = /[$`"!\\]/.test(path)
    ? `'${path.replaceAll("'", "'\\''")}'`
    : /[^\w./-]/.test(path)
      ? `"${path}"`
      : path
  return [
    'Next, type:',
    ...(folder === '' ? [] : [`  cd ${quoted}`]),
    '  modbuild',
    '',
    'That builds the mod into dist/. It needs nothing else installed, not even the game.',
    'README.md says what each file is, and how to get the mod into the game.',
    GIT_ADVICE,
  ]
}

async function fromTemplate({ setup, reporter }: Invocation, template: string, folder: string): Promise<ExitCode> {
  const {
    outputs = [],
    kept,
    diagnostics,
  } = (await import('@modbuild/workflows/init')).initFromTemplate(setup, template, folder)
  const lines = [
    `Made ${TEMPLATES[template]}:`,
    ...outputs.map((path) => `  ${path}`),
    '',
    ...nextSteps(resolve(setup.root, folder)),
  ]
  return reporter.answer({ tasks: NO_TASKS, outputs, created: outputs, kept }, lines, diagnostics)
}

async function fromNasher({ setup, reporter }: Invocation, path: string, folder?: string): Promise<ExitCode> {
  const { outputs, diagnostics } = (await import('@modbuild/workflows/init')).initFromNasher(setup, path, folder)
  if (!outputs) {
    reporter.finish({ diagnostics })
    return 2
  }
  const last = `modbuild now reads modbuild.yaml, and neither ${basename(path)} nor nasher's settings. Those are left for nasher.`
  return reporter.answer(
    { tasks: NO_TASKS, outputs, created: outputs },
    [...outputs.map((name) => `Wrote ${name}`), last, GIT_ADVICE],
    diagnostics,
  )
}

/** With `--from` there is no template, so the first word is the folder. */
async function init(
  call: Invocation,
  first: string | undefined,
  second: string | undefined,
  { from, ...flags }: Partial<ArchiveFlags>,
): Promise<ExitCode> {
  const refuseArchiveFlags = (): void => {
    if (flags.format ?? flags.encoding)
      throw usageError('bad-call', '--format and --encoding go with --from and an archive.')
  }
  if (from === undefined) {
    const template = chosenTemplate(call.reporter, first)
    refuseArchiveFlags()
    return fromTemplate(call, template, second ?? '.')
  }
  if (second !== undefined) throw usageError('bad-call', '--from takes the place of a template. Name only a folder.')
  const path = inputPath(call.setup, from)
  const cfg = [path, join(path, 'nasher.cfg')].find((one) => /\.cfg$/i.test(one) && kindOf(one) === 'file')
  if (cfg !== undefined) {
    refuseArchiveFlags()
    return fromNasher(call, cfg, first)
  }
  const workflows = await import('@modbuild/workflows/init')
  const imported = workflows.initFromInstaller(call.setup, first ?? '.', { ...flags, from })
  if (imported) {
    const { config, created, diagnostics } = imported
    if (config === undefined) return call.reporter.finish({ diagnostics })
    const line = `Wrote ${config} and ${count(created.length - 1, 'other file')}. "modbuild" beside it builds the installer again.`
    return call.reporter.answer({ tasks: NO_TASKS, outputs: created, created }, [line], diagnostics)
  }
  const made = await workflows.initFromArchive(call.setup, first ?? '.', { ...flags, from })
  const next =
    'config' in made
      ? [`Wrote ${made.config}, for ${made.title}. "modbuild" beside it builds dist/${made.out}.`, GIT_ADVICE]
      : []
  return reportUnpack(call, made, next)
}

export const defineInit: CommandDefinition = (program, dispatch): void => {
  withSourceFlags(program.command('init'))
    .description('start a project from a template, an archive or a nasher.cfg')
    .argument('[template]')
    .argument('[dir]', 'the folder to make it in (default: this one)')
    .option(
      '--from <file>',
      "an archive, a mod's folder, a nasher.cfg or a tslpatchdata folder, in place of a template",
    )
    .addHelpText('after', `\n${TEMPLATE_LIST}`)
    .addHelpText(
      ...examples('init nwn-ee my-module', 'init --from nasher.cfg', 'init lantern --from ~/nwn/modules/lantern.mod'),
    )
    .action(dispatch(init))
}
