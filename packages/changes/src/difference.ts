import {
  type Change,
  type ComparedFile,
  type Comparer,
  type FormatContext,
  firstFew,
  InputError,
  isInputFault,
  type Step,
  type Tree,
  throwIfError,
} from '@modbuild/contract'
import { apply } from './apply.ts'
import { compare } from './compare.ts'
import { showPath } from './show.ts'

const WHOLE_FILE = 'Use the whole edited file as the source.'

/** How two files of one format differ. */
export interface Difference {
  readonly base: Tree
  readonly changes: readonly Change[]
  /** Spells a path as the format does. */
  showPath(path: readonly Step[]): string
  /** Gives the patch source for a path. It throws an input error unless the patch turns the base into the edited file. */
  patch(path: string): Promise<Buffer>
}

export async function compareFiles(
  comparer: Comparer,
  files: readonly [base: ComparedFile, edited: ComparedFile],
  context: FormatContext,
): Promise<Difference> {
  const [base, edited] = await comparer.read(files, context)
  const changes = compare(base, edited)
  const spell = (path: readonly Step[], tree: Tree): string => comparer.showPath?.(path, tree) ?? showPath(path)
  const refusal = (message: string, hint: string = WHOLE_FILE): InputError =>
    new InputError('diff/cannot-patch', message, { file: files[1].path, hint })

  const patch = async (path: string): Promise<Buffer> => {
    const { patches } = comparer
    const extension = path.slice(path.lastIndexOf('.') + 1).toLowerCase()
    if (!patches) throw refusal('Files of this kind have no patches')
    if (!patches.extensions.includes(extension)) {
      const endings = patches.extensions.map((each: string): string => `.${each}`).join(', ')
      throw refusal(`The name of this file's patch must end in one of ${endings}`, `An example is ${patches.example}.`)
    }
    // Warnings about the two files were given when they were first read.
    const quiet = { ...context, warn: throwIfError }
    let bytes: Buffer
    let trees: Tree[]
    try {
      bytes = Buffer.from(await patches.write({ extension, changes, base }, quiet))
      const { tree } = apply(base, await patches.read({ path, bytes }, base, quiet))
      trees = await comparer.read([await patches.build(tree, quiet), files[1]], quiet)
    } catch (error) {
      throw isInputFault(error) ? refusal(`This form of patch cannot say all of the changes: ${error.message}`) : error
    }
    const lost = compare(trees[0], trees[1]).map((change: Change): string => spell(change.path, trees[0]))
    if (lost.length > 0) throw refusal(`A patch cannot say the changes to ${firstFew(lost, 5)}`)
    return bytes
  }
  return { base, changes, showPath: (path: readonly Step[]): string => spell(path, base), patch }
}
