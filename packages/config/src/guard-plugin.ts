// Nothing checks the types of a user's plugin. So its hooks are wrapped: one that throws, or gives a wrong result, is
// named in the error. Tasks need no wrapping, because the engine does the same for them.
import { type Comparer, crashDiagnostic, InputError, isInputError, isStale, type Plugin } from '@modbuild/contract'

/** What a hook must give. */
interface Result {
  readonly wanted: string
  /** The hook may be an async function. */
  readonly isAsync?: boolean
  /** Brings the result into the form that callers get. `guard` wraps a function that the hook has given. */
  readonly tidy?: (value: unknown, guard: (hook: Hook, result: Result) => Hook) => unknown
  readonly fits: (value: unknown) => boolean
}

type Hook = (...args: unknown[]) => unknown
type Results = Readonly<Record<string, Result>>

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null
const isName = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number'
const isListOf = (value: unknown, fits: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(fits)
/** Turns iterables into lists, down to a depth. Text stays as it is. */
const listed = (value: unknown, depth: number): unknown =>
  depth > 0 && isObject(value) && Symbol.iterator in value
    ? Array.from(value as Iterable<unknown>, (item) => listed(item, depth - 1))
    : value

const ANYTHING: Result = { wanted: 'anything', isAsync: true, fits: () => true }
const ANSWER: Result = { wanted: 'true or false', fits: () => true }
const OBJECT: Result = { wanted: 'an object', isAsync: true, fits: isObject }
const BYTES: Result = { wanted: 'bytes, such as a Buffer', isAsync: true, fits: (value) => value instanceof Uint8Array }

const RULE: Results = {
  claim: {
    wanted: 'the name of the resource that the source stands for, or undefined',
    // `name.endsWith('.x') && name` gives false.
    tidy: (value) => (value === false || value === null ? undefined : value),
    fits: (value) => value === undefined || typeof value === 'string',
  },
}
const SCANNER: Results = {
  accepts: ANSWER,
  scan: {
    wanted: "a list of kinds, each with a list of names, such as [['script', ['on_enter']]]",
    tidy: (value) => listed(value, 3),
    fits: (value) => isListOf(value, (pair) => Array.isArray(pair) && isName(pair[0]) && isListOf(pair[1], isName)),
  },
  locate: {
    wanted: 'a list of places for each wanted name',
    isAsync: true,
    fits: (value) => isListOf(value, (places) => isListOf(places, isObject)),
  },
}
const FORMAT: Results = {
  hasName: ANSWER,
  hasSignature: ANSWER,
  describe: OBJECT,
  keepNotes: OBJECT,
  comparer: {
    wanted: 'an object with read(), or undefined',
    isAsync: true,
    tidy: (value, guard) =>
      isObject(value) && 'read' in value ? guardComparer(value as Comparer, guard) : value || undefined,
    fits: (value) => value === undefined || (isObject(value) && 'read' in value),
  },
  converter: {
    wanted: 'a function from bytes to bytes, or undefined',
    tidy: (value, guard) => (typeof value === 'function' ? guard(value as Hook, BYTES) : value || undefined),
    fits: (value) => value === undefined || typeof value === 'function' || (isObject(value) && 'stream' in value),
  },
}
const LINKER: Results = { check: ANYTHING, resolver: ANYTHING, place: OBJECT, uses: OBJECT }

function guardComparer(comparer: Comparer, guard: (hook: Hook, result: Result) => Hook): Comparer {
  const guarded = <Item extends object>(item: Item, results: Results): Item => {
    const hooks = item as Record<string, Hook | undefined>
    return changed(
      item,
      Object.fromEntries(
        Object.entries(results).map(([key, result]) => [key, hooks[key] && guard(hooks[key].bind(item), result)]),
      ),
    )
  }
  const list = (wanted: string): Result => ({ wanted, isAsync: true, fits: (value) => isListOf(value, isObject) })
  const patches =
    comparer.patches && guarded(comparer.patches, { write: BYTES, read: list('a list of changes'), build: OBJECT })
  return changed(guarded(comparer, { read: list('a tree for each file') }), { patches })
}

function guardHook(what: string, hook: Hook, { wanted, isAsync, tidy, fits }: Result): Hook {
  const fail = (error: unknown): never => {
    if (isInputError(error) || isStale(error)) throw error
    const { code, message, hint } = crashDiagnostic(what, error)
    throw new InputError(code, message, { hint })
  }
  const accept = (given: unknown): unknown => {
    const value = tidy ? tidy(given, (inner, result) => guardHook(what, inner, result)) : given
    if (fits(value)) return value
    throw new InputError('plugin/crashed', `${what} gave a wrong result.`, { hint: `It must give ${wanted}.` })
  }
  return (...args: unknown[]): unknown => {
    try {
      const given = hook(...args)
      if (!(given instanceof Promise)) return accept(given)
      if (isAsync) return given.then(accept).catch(fail)
      given.catch((): void => {})
      throw new InputError('plugin/crashed', `${what} gave a promise.`, { hint: 'It cannot be an async function.' })
    } catch (error) {
      return fail(error)
    }
  }
}

/** Gives an object with some other values. The rest, and the methods of its class, stay as they are. */
function changed<Item extends object>(item: Item, values: Readonly<Record<string, unknown>>): Item {
  const given = Object.entries(values).filter(([, value]) => value !== undefined)
  if (given.length === 0) return item
  return Object.create(item, Object.fromEntries(given.map(([key, value]) => [key, { value, enumerable: true }])))
}

export function guardPlugin(plugin: Plugin): Plugin {
  const guard = <Item extends object>(item: Item, results: Results): Item => {
    const hooks = Object.entries(results).map(([key, result]) => {
      const hook = (item as Record<string, Hook | undefined>)[key]
      return [key, hook && guardHook(`${key}() of the plugin "${plugin.name}"`, hook.bind(item), result)]
    })
    return changed(item, Object.fromEntries(hooks))
  }
  return changed(plugin, {
    rules: plugin.rules?.map((rule) => guard(rule, RULE)),
    targetFormats: plugin.targetFormats?.map((format) =>
      changed(guard(format, { folderOf: RULE.claim }), { rules: format.rules?.map((rule) => guard(rule, RULE)) }),
    ),
    scanners: plugin.scanners?.map((scanner) => guard(scanner, SCANNER)),
    formats: plugin.formats?.map((format) =>
      changed(guard(format, FORMAT), { data: format.data && guard(format.data, { read: OBJECT }) }),
    ),
    linker: plugin.linker && guard(plugin.linker, LINKER),
  })
}
