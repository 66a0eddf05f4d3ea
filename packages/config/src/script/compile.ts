import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, extname, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { ConfigError, DiagnosticList, isConfigError } from '@modbuild/contract'
import type * as Esbuild from 'esbuild'
import { build, transform } from 'esbuild'
import { type LazyPlace, settle } from '../config-error.ts'
import { readConfigText } from '../config-text.ts'
import type { OwnModules } from '../loaded.ts'
import { displayPath } from '../paths.ts'
import { type CompiledConfig, digest, HOST_API, HOST_REQUIRE, HOST_RESULT } from './compiled.ts'
import { isInstalled, unbundledManifest } from './packages.ts'

const LOADERS: Readonly<Record<string, Esbuild.Loader>> = { '.ts': 'ts', '.mts': 'ts', '.cts': 'ts', '.json': 'json' }

/**
 * Bundles a config into code with no `import` or `export` left. That lets it run as the body of an async function,
 * where a top-level `await` works and where we decide what `modbuild` means.
 */
export async function compileConfig(
  entry: string,
  apiNames: readonly string[],
  modules: OwnModules,
): Promise<CompiledConfig> {
  const root = dirname(entry)
  const inputs = new Map<string, string>()
  const external = new Set<string>()
  try {
    const { outputFiles } = await build({
      stdin: {
        contents: `import * as config from ${JSON.stringify(entry)}\n${HOST_RESULT}(config.default)`,
        resolveDir: root,
      },
      absWorkingDir: root,
      outfile: 'config.js',
      write: false,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      supported: { 'dynamic-import': false, 'import-meta': false },
      // A tsconfig.json is not among the cache's inputs, so none may count.
      tsconfigRaw: {},
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      plugins: [hostModules(apiNames, modules, inputs, external), sourceFiles(root, inputs)],
    })
    const textOf = (suffix: string): string => outputFiles.find(({ path }) => path.endsWith(suffix))?.text ?? ''
    return { code: textOf('.js'), map: textOf('.map'), inputs: [...inputs].sort(), external: [...external] }
  } catch (error) {
    throw explainFailure(error, entry)
  }
}

/** Stands in for what is not bundled: our API, Node's modules and most installed packages. */
function hostModules(
  apiNames: readonly string[],
  modules: OwnModules,
  inputs: Map<string, string>,
  external: Set<string>,
): Esbuild.Plugin {
  const setup = (host: Esbuild.PluginBuild): void => {
    host.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (path === 'modbuild') return { path, namespace: 'api' }
      if (isBuiltin(path) || modules(path)) return { path, namespace: 'node' }
      if (pluginData === 'asking') return undefined
      const found = await host.resolve(path, { kind, resolveDir, pluginData: 'asking' })
      const manifest = found.errors.length === 0 ? unbundledManifest(found.path) : undefined
      if (manifest === undefined) return undefined
      inputs.set(manifest, digest(readFileSync(manifest)))
      external.add(found.path)
      return { path: found.path, namespace: 'node' }
    })
    // Each name is exported by itself, so that a mistyped import is an error at its place.
    host.onLoad({ filter: /./, namespace: 'api' }, () => ({
      contents: apiNames.map((name) => `export const ${name} = ${HOST_API}.${name}`).join('\n'),
    }))
    host.onLoad({ filter: /./, namespace: 'node' }, ({ path }) => ({
      contents: `module.exports = ${HOST_REQUIRE}(${JSON.stringify(path)})`,
    }))
  }
  return { name: 'host-modules', setup }
}

/** Notes each file's hash as it is read, and gives each its own `import.meta.url` and `__dirname`. */
function sourceFiles(root: string, inputs: Map<string, string>): Esbuild.Plugin {
  const setup = (host: Esbuild.PluginBuild): void => {
    host.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
      const { bytes, text } = readConfigText(path, root, { keepStrayBytes: isInstalled(path) })
      inputs.set(path, digest(bytes))
      if (!/\.([cm]?[jt]s|json)$/.test(path)) return undefined
      const loader = LOADERS[extname(path)] ?? 'js'
      if (loader === 'json' || !/import\.meta|__dirname|__filename/.test(text)) return { contents: text, loader }
      try {
        const { code } = await transform(text, {
          loader,
          sourcefile: path,
          sourcemap: 'inline',
          define: ownPlace(path),
        })
        return { contents: code, loader: 'js' }
      } catch (error) {
        return { errors: (error as Esbuild.TransformFailure).errors }
      }
    })
  }
  return { name: 'source-files', setup }
}

function ownPlace(path: string): Record<string, string> {
  const [file, folder, url] = [path, dirname(path), pathToFileURL(path).href].map((text) => JSON.stringify(text))
  return {
    'import.meta.url': url,
    'import.meta.dirname': folder,
    'import.meta.filename': file,
    __dirname: folder,
    __filename: file,
  }
}

function explainFailure(failure: unknown, entry: string): unknown {
  const { errors } = failure as Partial<Esbuild.BuildFailure>
  if (!errors) return failure
  const unreadable = errors.map(({ detail }) => detail).filter(isConfigError)
  if (unreadable.length > 0) return new ConfigError(unreadable.flatMap(({ diagnostics }) => diagnostics))

  const findings = new DiagnosticList()
  for (const { text, location } of errors) {
    const missing = /^Could not resolve "([^./][^"]*)"/.exec(text)?.[1]
    const hint = location?.suggestion
      ? `Did you mean "${location.suggestion}"?`
      : missing && `Is the package "${missing}" installed?`
    findings.error('config/syntax', text.replace('"api:modbuild"', '"modbuild"'), spotOf(location, entry)(), hint)
  }
  return settle(findings)
}

function spotOf(location: Esbuild.Location | null, entry: string): LazyPlace {
  const root = dirname(entry)
  if (!location || location.file === '<stdin>') return () => ({ file: displayPath(entry, root) })
  const source = readConfigText(resolve(root, location.file), root)
  // esbuild counts columns in UTF-8 bytes.
  const before = Buffer.from(location.lineText).toString('utf8', 0, location.column)
  return source.where(source.offsetOf(location.line, before.length + 1), location.length)
}
