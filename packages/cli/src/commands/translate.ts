import { count } from '@modbuild/contract'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

async function translate(
  { setup, reporter }: Invocation,
  words: string[],
  flags: { template?: string },
): Promise<ExitCode> {
  const { files, diagnostics } = await (await import('@modbuild/workflows/translate')).translate(
    setup,
    words,
    flags.template,
  )
  const lines = files.map(({ file, language, texts, translated, stale }): string =>
    language
      ? `${file}: ${translated} of ${count(texts, 'text')} translated, ${stale} stale.`
      : `Wrote ${count(texts, 'text')} to ${file}.`,
  )
  return reporter.answer({ files }, lines, diagnostics)
}

export const defineTranslate: CommandDefinition = (program, dispatch): void => {
  program
    .command('translate')
    .description("export the mod's texts to PO files, and bring those up to date")
    .argument('[language...]', 'start a PO file for these, such as german or de')
    .option('--template <file>', 'write only this .pot file, for the tools of gettext')
    .addHelpText(...examples('translate german', 'translate', 'translate --template texts.pot'))
    .action(dispatch(translate))
}
