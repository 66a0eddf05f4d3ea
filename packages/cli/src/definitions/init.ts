import type { Command } from 'commander'
import { type Dispatch, examples } from '../program.ts'
import { withSourceFlags } from './unpack.ts'

/** Each is a folder of that name in the package's `templates/`. */
export const TEMPLATES: Readonly<Record<string, string>> = {
  'nwn-ee': 'a module for Neverwinter Nights: Enhanced Edition',
  hak: 'a hak and its talk table, for Neverwinter Nights: Enhanced Edition',
  nwn2: 'a hak with a screen, for Neverwinter Nights 2',
  kotor: 'an override mod for Knights of the Old Republic',
  'saints-row': 'clothing for Saints Row 2',
}

export function listTemplates(): string[] {
  return ['Templates:', ...Object.entries(TEMPLATES).map(([name, about]) => `  ${name.padEnd(12)}${about}`)]
}

export function defineInit(program: Command, dispatch: Dispatch): void {
  const calls = ['init nwn-ee my-module', 'init --from nasher.cfg', 'init lantern --from ~/nwn/modules/lantern.mod']
  withSourceFlags(program.command('init'))
    .description('start a project from a template, an archive or a nasher.cfg')
    .argument('[template]')
    .argument('[dir]', 'the folder to make it in (default: this one)')
    .option('--from <file>', 'an archive, a module folder or a nasher.cfg, in place of a template')
    .addHelpText('after', (): string => `\n${listTemplates().join('\n')}\n${examples(...calls)}`)
    .action((template: string | undefined, dir: string | undefined, flags) => {
      const words = [template, dir].filter((word) => word !== undefined)
      return dispatch(async (call) => (await import('../commands/init.ts')).init(call, words, flags))
    })
}
