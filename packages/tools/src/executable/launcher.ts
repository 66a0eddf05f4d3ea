// The main script of the single executable: it puts the package in the user's cache folder, and runs it from there.
import { createRequire } from 'node:module'
import { homedir } from 'node:os'
import { isAbsolute, join, resolve } from 'node:path'
import { getAsset, getRawAsset } from 'node:sea'
import { type PackedFile, type Payload, unpackOnce } from './unpack.ts'

/** Filled in when this is bundled. The name has the version, and the hash of all the files. */
declare const PAYLOAD: { readonly name: string; readonly vital: readonly PackedFile[] }

function userCacheFolder(): string {
  const { LOCALAPPDATA, XDG_CACHE_HOME = '' } = process.env
  if (process.platform === 'win32') return LOCALAPPDATA || join(homedir(), 'AppData', 'Local')
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches')
  return isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache')
}

const payload: Payload = {
  vital: PAYLOAD.vital,
  open: () => ({
    files: JSON.parse(getAsset('files', 'utf8')),
    contents: process.getBuiltinModule('node:zlib').gunzipSync(getRawAsset('contents')),
  }),
}

function unpack(): string {
  try {
    const parent = process.env.MODBUILD_PROGRAM_DIR || join(userCacheFolder(), 'modbuild', 'program')
    const folder = resolve(parent, PAYLOAD.name)
    unpackOnce(folder, payload)
    return folder
  } catch (error) {
    console.error(`modbuild cannot unpack its own files: ${(error as Error).message}`)
    console.error('Set MODBUILD_PROGRAM_DIR to a folder that you can write to.')
    return process.exit(2)
  }
}

const main = join(unpack(), 'bin', 'modbuild.cjs')
createRequire(main)(main)
