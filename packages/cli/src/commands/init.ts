import { join } from 'node:path'
import { didYouMean, usageError } from '@modbuild/contract'
import { kindOf } from '@modbuild/games'
import { listTemplates, TEMPLATES } from '../definitions/init.ts'
import { type ExitCode, type Invocation, inputPath } from '../invocation.ts'
import type { InitFromFlags } from './init-from.ts'

/** `words` are a template and a folder. With `--from` there is no template, so one word is the folder. */
export async function init(
  invocation: Invocation,
  words: readonly string[],
  { from, ...flags }: Partial<InitFromFlags>,
): Promise<ExitCode> {
  const refuseArchiveFlags = (): void => {
    if (flags.format === undefined && flags.encoding === undefined) return
    throw usageError('bad-call', '--format and --encoding go with --from and an archive.')
  }
  if (from === undefined) {
    const template = chosenTemplate(invocation, words[0])
    refuseArchiveFlags()
    return (await import('./init-template.ts')).initTemplate(invocation, template, words[1] ?? '.')
  }
  if (words.length > 1) throw usageError('bad-call', '--from takes the place of a template. Name only a folder.')
  const path = inputPath(invocation, from)
  const cfg = [path, join(path, 'nasher.cfg')].find((one) => /\.cfg$/i.test(one) && kindOf(one) === 'file')
  if (cfg === undefined)
    return (await import('./init-from.ts')).initFrom(invocation, words[0] ?? '.', { ...flags, from })
  refuseArchiveFlags()
  return (await import('./init-nasher.ts')).initNasher(invocation, cfg, words[0])
}

function chosenTemplate({ reporter }: Invocation, word: string | undefined): string {
  const name = word?.toLowerCase()
  if (name !== undefined && Object.hasOwn(TEMPLATES, name)) return name
  reporter.say(`${listTemplates().join('\n')}\n`)
  const names = Object.keys(TEMPLATES)
  const usage =
    `Run "modbuild init TEMPLATE FOLDER" with one of ${names.join(', ')}; ` +
    'or "modbuild init --from FILE" with an archive or a nasher.cfg.'
  if (word === undefined) throw usageError('unknown-template', 'Say what to start from.', usage)
  const hint = [didYouMean(word, names), usage].filter(Boolean).join(' ')
  throw usageError('unknown-template', `There is no template "${word}".`, hint)
}
