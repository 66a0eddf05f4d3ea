import { fileNameOf, type Task, type TaskContext, unlessFaulty } from '@modbuild/contract'
import { DEFAULT_GAME, referToTexture, splitResourceName } from '@modbuild/games'
import data from '../../../schemas/model-nodes.json' with { type: 'json' }
import { checkFloor, findingsOf, roleOf, specialNodes, usePoints, WALKMESH_EXTENSIONS } from './check-special.ts'
import { checkEnding, checkStructure, warning } from './check-structure.ts'
import { asWarning, keyOf, MAX_FINDINGS, type Model } from './model.ts'
import { readModel, usesOf } from './read.ts'

type SupermodelTask = Task<string | null>

/** The game textures a body part by the part's name, whatever its `bitmap` says. */
const TEXTURED_BY_NAME = new RegExp(data.texturedByName)

/** A file is packed as it is whatever is found in it, as other packers do, so nothing here is an error. */
export async function runModel(context: TaskContext, path: string, supermodel: SupermodelTask): Promise<void> {
  const fileName = fileNameOf(path)
  context.emitFile(fileName, path)
  if (!data.games.includes(context.setting<string>('game') ?? DEFAULT_GAME)) return
  const { resref: stem, extension } = splitResourceName(fileName)
  const { bytes } = context.read(path)
  const read = (): Model => readModel(bytes, extension)
  const model = unlessFaulty(read, (fault) => context.report(asWarning(fault)))
  if (!model) return
  const role = extension === 'mdl' && roleOf(model, stem, findWalkmesh(context, stem))
  const findings = role
    ? [...checkStructure(model, stem), ...findingsOf(specialNodes(model, stem, role))]
    : [...checkFloor(model, extension), ...findingsOf(usePoints(model, extension))]
  for (const finding of [...checkEnding(model), ...findings].slice(0, MAX_FINDINGS)) context.report(finding)
  if (extension !== 'mdl') return
  referToUses(context, model, stem)
  await checkSupermodels(context, model, stem, supermodel)
}

/** Gives the name in lower case. It is a task of its own, so that editing a supermodel rechecks no other model. */
export function runSupermodel(context: TaskContext, path: string): string | null {
  const { bytes } = context.read(path)
  const supermodel = unlessFaulty(() => readModel(bytes, 'mdl'))?.supermodel
  return supermodel ? keyOf(supermodel) : null
}

function findWalkmesh(context: TaskContext, stem: string): string | undefined {
  const extension = WALKMESH_EXTENSIONS.find(
    (known) => context.find(`${stem}.${known}`, { standIns: true }) !== undefined,
  )
  if (extension) context.refer({ kind: 'resource', name: `${stem}.${extension}` })
  return extension
}

function referToUses(context: TaskContext, model: Model, stem: string): void {
  const { supermodel } = model
  if (supermodel) context.refer({ kind: 'resource', name: `${keyOf(supermodel)}.mdl`, ...supermodel.place })
  for (const use of usesOf(model).filter(({ text }) => !text.includes('.'))) {
    const name = keyOf(use).slice(0, 16)
    if (use.kind === 'texture') referToTexture(context, name, use.place, use.hasMaterial || TEXTURED_BY_NAME.test(stem))
    else context.refer({ kind: 'resource', name: `${name}.${use.kind === 'model' ? 'mdl' : 'mtr'}`, ...use.place })
  }
}

async function checkSupermodels(context: TaskContext, model: Model, stem: string, task: SupermodelTask): Promise<void> {
  const { supermodel } = model
  if (!supermodel) return
  const chain = new Set([stem])
  let next: string | null | undefined = keyOf(supermodel)
  while (next && !chain.has(next)) {
    chain.add(next)
    const path = context.find(`${next}.mdl`)
    next = path === undefined ? undefined : await context.get(task, path)
  }
  if (next !== stem) return
  const message = `The model is its own supermodel: ${[...chain, stem].join(' > ')}.`
  context.report(warning('supermodel-cycle', supermodel, message))
}
