// Packs the extension for VS Code. A `.vsix` is a zip with two small XML files beside the extension's folder.

import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CHECKS_FILE, CONFIG_NAMES } from '@modbuild/config'
import { YAML_TYPES } from '@modbuild/gff'
import { buildSync } from 'esbuild'
import fastGlob from 'fast-glob'
import { type Zippable, zipSync } from 'fflate'
import { blueprintSchemaPath } from '../blueprint-schemas.ts'
import { licencesOfBundle } from '../bundle/licences.ts'
import { type CarriedFile, carriedFiles, licences } from '../executable/contents.ts'
import { MANIFEST, ROOT } from '../root.ts'

const PACKAGE = join(ROOT, 'packages/vscode')
const CONFIG_GLOB = `**/{${CONFIG_NAMES.join()}}`
const CONFIG_SCHEMA = 'modbuild/schemas/config.schema.json'
const CHECKS_SCHEMA = 'checks.schema.json'
/** A fixed time keeps the bytes of the zip the same. */
const ZIP_TIME = '2020-01-01T00:00:00'
const UNIX = 3

const json = (value: unknown): Buffer => Buffer.from(`${JSON.stringify(value, undefined, 2)}\n`)
const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'))

/** The version and the names of configs are added here, so that each stands in one place. */
function manifest(): Record<string, unknown> {
  const given = readJson(join(PACKAGE, 'extension/manifest.json'))
  const yamlValidation = [
    { fileMatch: CONFIG_NAMES.filter((name) => /\.ya?ml$/.test(name)), url: `./${CONFIG_SCHEMA}` },
    { fileMatch: [CHECKS_FILE], url: `./${CHECKS_SCHEMA}` },
    ...YAML_TYPES.map((type) => ({
      fileMatch: [`*.${type}.yaml`, `*.${type}.yml`],
      url: `./modbuild/${blueprintSchemaPath(type)}`,
    })),
  ]
  // VS Code gives up the search for a glob after a few seconds, but always finds a plain name.
  const configs = [...CONFIG_NAMES, CONFIG_GLOB]
  return {
    ...given,
    version: MANIFEST.version,
    activationEvents: [...given.activationEvents, ...configs.map((name) => `workspaceContains:${name}`)],
    contributes: { ...given.contributes, yamlValidation },
  }
}

/** That file holds the config's `checks`, with or without the key. */
function checksSchema(): object {
  const { $schema, properties, definitions } = readJson(join(ROOT, 'schemas/config.schema.json'))
  const { checks } = properties
  return { $schema, ...checks, properties: { ...checks.properties, checks }, definitions }
}

/** The paths are from the extension's folder. modbuild lies in there as npm would install it. */
export function extensionFiles(): CarriedFile[] {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [join(PACKAGE, 'src/extension.ts')],
    absWorkingDir: ROOT,
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
    define: { CONFIG_GLOB: JSON.stringify(CONFIG_GLOB) },
    metafile: true,
    write: false,
  })
  const written = fastGlob.sync('**', { cwd: join(PACKAGE, 'extension'), ignore: ['manifest.json'] }).sort()
  const [notices, ...program] = carriedFiles(licences(licencesOfBundle(metafile)))
  return [
    { path: 'package.json', bytes: json(manifest()) },
    { path: 'extension.cjs', bytes: Buffer.from(outputFiles[0].contents) },
    { path: CHECKS_SCHEMA, bytes: json(checksSchema()) },
    notices,
    ...written.map((path) => ({ path, bytes: readFileSync(join(PACKAGE, 'extension', path)) })),
    ...program.map((file) => ({ ...file, path: `modbuild/${file.path}` })),
  ]
}

function vsixManifest(): string {
  const { name, publisher, displayName, description, version, engines } = manifest() as Record<string, string> & {
    engines: { vscode: string }
  }
  return `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${name}" Version="${version}" Publisher="${publisher}"/>
    <DisplayName>${displayName}</DisplayName>
    <Description xml:space="preserve">${description}</Description>
    <Properties><Property Id="Microsoft.VisualStudio.Code.Engine" Value="${engines.vscode}"/></Properties>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>
    <Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.Details" Path="extension/README.md" Addressable="true"/>
  </Assets>
</PackageManifest>
`
}

const CONTENT_TYPES = `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
  <Default Extension=".json" ContentType="application/json"/>
  <Default Extension=".md" ContentType="text/markdown"/>
  <Default Extension=".vsixmanifest" ContentType="text/xml"/>
</Types>
`

/** It holds the esbuild of this system, which only a config in TypeScript or JavaScript needs. */
export function writeVsix(path: string): void {
  const entries: Zippable = {
    'extension.vsixmanifest': Buffer.from(vsixManifest()),
    '[Content_Types].xml': Buffer.from(CONTENT_TYPES),
  }
  for (const { path, bytes, isProgram } of extensionFiles()) {
    entries[`extension/${path}`] = [bytes, { os: UNIX, attrs: (isProgram ? 0o100755 : 0o100644) * 0x10000 }]
  }
  writeFileSync(path, zipSync(entries, { mtime: ZIP_TIME }))
}
