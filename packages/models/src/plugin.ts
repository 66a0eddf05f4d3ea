import type {
  Converter,
  Facts,
  Format,
  FormatContext,
  LinkContext,
  Linker,
  Plugin,
  Rule,
  Task,
  TaskContext,
} from '@modbuild/contract'
import codes from '../codes.json' with { type: 'json' }
import { GR2_NAME, GR2_START, MODEL_NAME, PACKETS_NAME } from './model.ts'

function isModelName(name: string): boolean {
  return MODEL_NAME.test(name) || PACKETS_NAME.test(name) || GR2_NAME.test(name)
}

const modelFormat: Format = {
  hasSignature: (head: string): boolean => /^NWN2.\0.\0/s.test(head) || head.startsWith(GR2_START),
  hasName: isModelName,
  describe: async (file: { path: string; bytes: Buffer }, options: FormatContext): Promise<Facts> =>
    (await import('./files.ts')).describeModelFile(file, options),
  converter(from: string, to: string): Converter | undefined {
    if (!isModelName(from) || !/\.(glb|png)$/.test(to)) return undefined
    return async (bytes: Buffer, options: FormatContext): Promise<Uint8Array> =>
      (await import('./files.ts')).convertModelFile(bytes, from, to, options)
  },
  conversions: 'x.mdl, .pwk, .dwk, .wok, .mdb, .gr2, .trn or .trx to x.glb or x.png',
}

const supermodel: Task<string | null> = {
  name: 'supermodel',
  run: async (context: TaskContext, path: string): Promise<string | null> =>
    (await import('./tasks.ts')).runSupermodel(context, path),
}

const check: Task<void> = {
  name: 'check',
  run: async (context: TaskContext, path: string): Promise<void> =>
    (await import('./tasks.ts')).runModel(context, path, supermodel),
}

const checkPackets: Task = {
  name: 'check-nwn2',
  run: async (context: TaskContext, path: string): Promise<unknown> =>
    (await import('./nwn2/check.ts')).runPackets(context, path),
}

const checkGr2: Task<void> = {
  name: 'check-gr2',
  run: async (context: TaskContext, path: string): Promise<void> =>
    (await import('./nwn2/check.ts')).runGr2(context, path),
}

const linker: Linker = {
  async check(context: LinkContext): Promise<void> {
    const skinned = context.sources.filter(
      ({ task, value, target }) =>
        task === `models/${checkPackets.name}` && value && target.name === context.target.name,
    )
    if (skinned.length > 0) await (await import('./nwn2/check-bones.ts')).checkBones(context, skinned)
  },
}

/** Packs models, walkmeshes, skeletons and terrain as they are, and checks those of Neverwinter Nights and its sequel. */
export function modelsPlugin(): Plugin {
  const rule = (pattern: RegExp, task: Task): Rule => ({
    claim: (fileName: string): string | undefined => (pattern.test(fileName) ? fileName : undefined),
    task,
  })
  const rules = [rule(MODEL_NAME, check), rule(PACKETS_NAME, checkPackets), rule(GR2_NAME, checkGr2)]
  return { name: 'models', version: '2', codes, rules, tasks: [supermodel], linker, formats: [modelFormat] }
}
