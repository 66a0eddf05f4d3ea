import { usageError } from '@modbuild/contract'
import { ENCODING_FLAG, examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

interface ConvertFlags {
  readonly encoding?: string
  readonly mono?: boolean
  readonly sound?: string
  readonly bitRate?: string
}

function parseNumber(text: string | undefined, flag: string): number | undefined {
  if (text === undefined) return undefined
  if (/^\d{1,10}$/.test(text)) return Number(text)
  throw usageError('bad-number', `${flag} takes a whole number, not "${text}".`)
}

async function convert(
  { setup, reporter }: Invocation,
  from: string,
  to: string,
  flags: ConvertFlags,
): Promise<ExitCode> {
  const options = {
    ...flags,
    id: parseNumber(flags.sound, '--sound'),
    bitRate: parseNumber(flags.bitRate, '--bit-rate'),
  }
  return reporter.finish(await (await import('@modbuild/workflows/convert')).convert(setup, from, to, options))
}

export const defineConvert: CommandDefinition = (program, dispatch): void => {
  program
    .command('convert')
    .description('convert one file; the two names choose the formats')
    .argument('<in>')
    .argument('<out>')
    .option(...ENCODING_FLAG)
    .option('--mono', 'mix a sound down to one channel')
    .option('--bit-rate <kbps>', 'of the MP3 in an .mp3 or .bmu (default: 96 for mono, 160 for stereo)')
    .option('--sound <id>', 'which sound of a Wwise bank')
    .addHelpText(...examples('convert goblin.utc goblin.utc.xml', 'convert goblin.utc.json goblin.utc'))
    .action(dispatch(convert))
}
