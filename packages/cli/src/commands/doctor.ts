import { count } from '@modbuild/contract'
import { gameProfile } from '@modbuild/games'
import type { DoctorFacts } from '@modbuild/workflows/project'
import { examples } from '../flags.ts'
import type { CommandDefinition, ExitCode, Invocation } from '../invocation.ts'

function describeContainer({
  path,
  resources,
  problem,
}: DoctorFacts['gameData'][number]['containers'][number]): string {
  return `${path}: ${problem ?? count(resources ?? 0, 'resource')}`
}

function describe({
  version,
  root,
  config,
  targets,
  game,
  gameData,
  searched,
  nwscript,
  userDir,
  haks,
  mergeDriver,
}: DoctorFacts): string[] {
  const { title, saintsRow, features } = gameProfile(game)
  const none = features.findsInstall ? 'none found' : 'none given, and only that of NWN:EE is searched for'
  return [
    `modbuild ${version} on Node ${process.versions.node}`,
    `Project: ${root ? `${root} (${config})` : 'none here'}`,
    ...targets.map(({ name, out, sources }) => `  ${name}: ${count(sources, 'source')}${out ? ` → ${out}` : ''}`),
    ...(mergeDriver === undefined ? [] : [`Git's merge driver: ${mergeDriver ? 'set up' : 'not set up'}`]),
    `Game: ${title}`,
    ...gameData.flatMap(({ path, form, containers, ...info }) => [
      `Game data: ${path} (${[form, ...Object.entries(info).flatMap(([key, value]) => (value ? `${key} ${value}` : []))].join(', ')})`,
      ...containers.map((container) => `  ${describeContainer(container)}`),
    ]),
    ...(gameData.length === 0 ? [`Game data: ${none}`] : []),
    ...searched.map((place) => `  not in ${place}`),
    ...(saintsRow ? [] : [`nwscript.nss: ${nwscript ?? 'not in the game data'}`]),
    `User folder: ${userDir ?? none}`,
    ...haks.map(({ name, found }) => `Hak ${name}: ${found ? describeContainer(found) : 'not found'}`),
  ]
}

async function doctor({ setup, reporter }: Invocation): Promise<ExitCode> {
  const { facts, diagnostics } = await (await import('@modbuild/workflows/project')).examine(setup)
  return reporter.answer(facts, describe(facts), diagnostics)
}

export const defineDoctor: CommandDefinition = (program, dispatch): void => {
  program
    .command('doctor')
    .description('show the project, game data and haks that a build would use')
    .addHelpText(...examples('doctor', 'doctor --game-data ~/nwserver'))
    .action(dispatch(doctor))
}
