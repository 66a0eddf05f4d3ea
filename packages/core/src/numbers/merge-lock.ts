// Merges two lock files. Each branch gives its new names the next free numbers, so two names often have the same one.
import { InputError, LOCK_FILE, type Versions } from '@modbuild/contract'
import { type Document, Pair, Scalar, YAMLMap } from 'yaml'
import { parseLock, printLock, readLock } from './lock-format.ts'
import { Numbering } from './numbering.ts'

export interface Renumbering {
  readonly space: string
  readonly name: string
  readonly from: number
  readonly to: number
  /** This name keeps the old number. There is none if each side had its own number for the one name. */
  readonly holder?: string
}

/** Says how firmly a name has a number. Of two claims, the firmer wins. */
export type Firmness = (space: string, name: string, number: number) => 'released' | 'shared' | undefined

interface Claim {
  readonly name: string
  readonly number: number
}

function mergeSpace(space: string, [base, ours, theirs]: readonly Numbering[], firmness: Firmness) {
  const moves: Renumbering[] = []
  const rank = ({ name, number }: Claim): number => {
    const firm = firmness(space, name, number)
    const isOld = base.get(space, name) === number
    return firm === 'released' ? 4 : isOld ? 3 : firm ? 2 : Number(ours.get(space, name) === number)
  }
  const winnerFirst = (a: Claim, b: Claim): Claim[] => {
    if (rank(a) < 4 || rank(b) < 4) return rank(b) > rank(a) ? [b, a] : [a, b]
    const message = `In ${space}, "${a.name}" was released as ${a.number} and "${b.name}" as ${b.number}, so neither can move.`
    throw new InputError('merge/released-twice', message, {
      hint: 'Decide whose saved games must go on working, and give the other a free number.',
    })
  }
  const all = [...ours.all(space), ...theirs.all(space)]
  let free = [...all, ...base.all(space)].reduce((most: number, [, number]): number => Math.max(most, number + 1), 0)
  const [numbers, holders] = [new Map<string, number>(), new Map<number, string>()]
  for (const name of new Set(all.map(([each]): string => each))) {
    const [old, our, their] = [base, ours, theirs].map((version: Numbering) => version.get(space, name))
    let number = our === old ? their : their === old ? our : (our ?? their)
    if (our !== undefined && their !== undefined && new Set([old, our, their]).size === 3) {
      const [winner, loser] = winnerFirst({ name, number: our }, { name, number: their })
      number = winner.number
      moves.push({ space, name, from: loser.number, to: number })
    }
    if (number === undefined) continue
    const rival = holders.get(number)
    const [winner, loser] =
      rival === undefined ? [{ name, number }] : winnerFirst({ name: rival, number }, { name, number })
    numbers.set(winner.name, number)
    holders.set(number, winner.name)
    if (!loser) continue
    moves.push({ space, name: loser.name, from: number, to: free, holder: winner.name })
    numbers.set(loser.name, free++)
  }
  return { numbers, moves }
}

type Entry = Pair<Scalar<string>, Scalar<number>>

function entriesIn(document: Document, space: string): Entry[] {
  return (document.getIn(['numbers', space]) as YAMLMap<Scalar<string>, Scalar<number>> | undefined)?.items ?? []
}

/** Each line keeps its comment, whichever side it comes from. */
export function mergeLock(files: Versions<Buffer>, firmness: Firmness): { bytes: Buffer; moves: Renumbering[] } {
  const locks = files.map((bytes: Buffer) => readLock(bytes, LOCK_FILE))
  if (locks[1].length === 0) return { bytes: files[2], moves: [] }
  const versions = locks.map((lock) => new Numbering(lock))
  const [ours, theirs] = [files[1], files[2]].map((bytes: Buffer): Document => parseLock(bytes).document)
  const spaces = Object.assign(ours.get('numbers') as YAMLMap, { flow: false })
  const moves = [...new Set([...locks[1], ...locks[2]].map(([space]): string => space))].flatMap((space: string) => {
    const { numbers, moves } = mergeSpace(space, versions, firmness)
    const entries = new Map<string, Entry>()
    for (const entry of [...entriesIn(ours, space), ...entriesIn(theirs, space)]) {
      const number = numbers.get(entry.key.value)
      if (number === undefined || entries.has(entry.key.value)) continue
      if (entry.value?.value !== number)
        entry.value = Object.assign(new Scalar(number), { comment: entry.value?.comment })
      entries.set(entry.key.value, entry)
    }
    if (!spaces.has(space) && entries.size > 0) spaces.items.push(new Pair(new Scalar(space), new YAMLMap()))
    Object.assign(spaces.get(space) ?? {}, { flow: entries.size === 0, items: [...entries.values()] })
    return moves
  })
  return { bytes: printLock(ours, files[1]), moves }
}
