// Counts a mod's calls of actions, and says how many of them the test world models, records and lacks.
// Run it as `npx tsx packages/tools/src/action-share.ts --game-data FOLDER [--list] SOURCES...`.
import { parseArgs } from 'node:util'
import { actionUsesIn } from '@modbuild/headless'

const TARGET = 0.95
const options = { 'game-data': { type: 'string', multiple: true }, list: { type: 'boolean' } } as const
const { values, positionals } = parseArgs({ allowPositionals: true, options })
if (!values['game-data'] || positionals.length === 0)
  throw new Error("Name the folder of the game's nwscript.nss with --game-data, and then each mod's sources.")

for (const folder of positionals) {
  const uses = actionUsesIn(folder, values['game-data'])
  const [modelled, recorded, missing] = ['modelled', 'recorded', 'missing'].map((wanted) =>
    uses.reduce((sum, { status, calls }) => sum + (status === wanted ? calls : 0), 0),
  )
  const total = modelled + recorded + missing
  const share = (calls: number): string => `${calls} (${((calls / total) * 100).toFixed(1)}%)`
  console.log(
    `${folder}: of ${total} calls, ${share(modelled)} are modelled, ${share(recorded)} recorded and ${share(missing)} missing.`,
  )
  if (values.list)
    console.log(uses.flatMap(({ name, status, calls }) => (status === 'missing' ? `${name} ${calls}` : [])).join(', '))
  if (!((modelled + recorded) / total >= TARGET)) process.exitCode = 1
}
