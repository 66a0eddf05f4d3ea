// Describes what users can rely on, as sorted lines. A release's lines are kept in fixtures/released.
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { ROOT } from '../src/root.ts'
import { project } from './rig.ts'

function exportLines() {
  const load = createRequire(join(ROOT, 'package.json'))
  const paths = readdirSync(join(ROOT, 'dist/entries')).flatMap((name) => /^(.*)\.cjs$/.exec(name)?.[1] ?? [])
  const values = ['modbuild', ...paths.map((path) => `modbuild/${path}`)].flatMap((name) =>
    Object.entries(load(name)).map(([key, value]) => `export ${name} ${key}: ${typeof value}`),
  )
  const client = readFileSync(join(ROOT, 'dist/entries/client.d.ts'), 'utf8').matchAll(
    /module '(.*?)'.*?(import\(.*?);/g,
  )
  const schemas = readdirSync(join(ROOT, 'schemas'), { recursive: true }).filter((name) => name.endsWith('.json'))
  return [
    ...values,
    ...Array.from(client, ([, ending, type]) => `import ${ending}: ${type}`),
    ...schemas.map((name) => `export modbuild/schemas/${name.replaceAll('\\', '/')}`),
  ]
}

function commandLines(program) {
  return [program, ...program.commands].flatMap((command) => {
    const start = `command ${command.name()}`
    const choices = (what, { argChoices = [] }) => argChoices.map((choice) => `${what} = ${choice}`)
    const flags = command.options.flatMap((option) =>
      [option.short, option.long].filter(Boolean).flatMap((flag) => {
        const what = `${start} ${flag}${option.required ? ' <value>' : option.optional ? ' [value]' : ''}`
        return [what, ...choices(what, option)]
      }),
    )
    const words = command.registeredArguments.flatMap((argument, index) => {
      const what = `${start} argument ${index + 1}${argument.variadic ? '...' : ''}${argument.required ? '' : '?'}`
      return [what, ...choices(what, argument)]
    })
    return [start, ...flags, ...words]
  })
}

function configLines() {
  const root = JSON.parse(readFileSync(join(ROOT, 'schemas/config.schema.json'), 'utf8'))
  const walk = (schema, path) => {
    if (typeof schema !== 'object') return []
    const { $ref, type = [], properties = {}, additionalProperties, items, anyOf = [], oneOf = [], allOf = [] } = schema
    const target = $ref
      ?.split('/')
      .slice(1)
      .reduce((node, key) => node[key], root)
    return [
      ...[type].flat().map((name) => `config ${path}: ${name}`),
      ...(schema.enum ?? ('const' in schema ? [schema.const] : [])).map((value) => `config ${path} = ${value}`),
      ...[target, schema.then, schema.else, ...anyOf, ...oneOf, ...allOf].flatMap((other) => walk(other, path)),
      ...Object.entries(properties).flatMap(([key, inner]) => walk(inner, `${path}.${key}`)),
      ...walk(additionalProperties, `${path}.*`),
      ...walk(items, `${path}[]`),
    ]
  }
  return walk(root, '')
}

function shapeOf(value, path) {
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((item) => shapeOf(item, `${path}[]`))]
  if (typeof value !== 'object' || value === null) return [`${path}: ${value === null ? 'null' : typeof value}`]
  return Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`))
}

const REPORTS = [
  'build',
  'check',
  'test --junit junit.xml --coverage',
  'why well_used',
  'refs well_used',
  'graph',
  'graph --unused',
  'doctor',
  'cache',
  'install --user-dir game',
  'install --undo --user-dir game',
  'release --version 1',
  'release --version 2 --since dist/release --nwsync nwsync --nwsync-module',
  'unpack dist/my_module.mod',
  'sync-instances',
  'compile src/scripts --out ncs',
  'disasm ncs/well_wish.ncs',
  'run src/scripts/one.nss',
  'convert src/blueprints/well.utp.xml well.utp',
  'inspect well.utp',
  'inspect ncs/well_wish.ncs',
  'inspect dist/my_module.mod',
  'init hak other',
  'init --from dist/my_module.mod again',
  'check --baseline',
  'no-such-command',
]

function reportLines() {
  const mod = project()
  cpSync(join(ROOT, 'templates/nwn-ee'), mod.root, { recursive: true })
  // The first release had this blueprint as XML.
  mod.json('convert', 'src/blueprints/well.utp.yaml', 'src/blueprints/well.utp.xml')
  rmSync(join(mod.root, 'src/blueprints/well.utp.yaml'))
  mod.write({ 'src/scripts/one.nss': 'int StartingConditional() { return 1; }', 'src/none.nss': 'void f() { x; }' })
  return REPORTS.flatMap((command) => {
    const { status, ...report } = mod.json(...command.split(' '))
    return [`report ${command}: exit ${status}`, ...shapeOf(report, `report ${command}: `)]
  })
}

/** `program` is the command line, as commander holds it. */
export function describeSurface(program) {
  return [...new Set([...exportLines(), ...commandLines(program), ...configLines(), ...reportLines()])].sort()
}
