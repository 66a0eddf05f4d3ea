// code-server is VS Code in a browser. It is started on loopback, with nothing that would reach another machine.
import { type ChildProcess, execFile, spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { type Browser, chromium, type Locator, type Page } from 'playwright-core'
import { writeVsix } from './extension.ts'
import { findProgram, PATIENCE_MS } from './programs.ts'

const SERVER_FLAGS = [
  '--bind-addr=127.0.0.1:0',
  '--disable-telemetry',
  '--disable-update-check',
  '--disable-proxy',
  '--disable-workspace-trust',
]
const BROWSER_FLAGS = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1']
/** The activity bar has no button here. */
const EMPTY_SPOT = { x: 20, y: 500 }
const SETTINGS = {
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'json.schemaDownload.enable': false,
  'telemetry.telemetryLevel': 'off',
  // Without this, the terminal is a picture, and has no text to read.
  'terminal.integrated.gpuAcceleration': 'off',
  'workbench.enableExperiments': false,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
}

function addressOf(server: ChildProcess): Promise<string> {
  let printed = ''
  return new Promise((resolve, reject): void => {
    const read = (text: Buffer): void => {
      printed += text
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(printed)?.[1]
      if (address) resolve(address)
    }
    for (const stream of [server.stdout, server.stderr]) stream?.on('data', read)
    server.on('error', reject).on('exit', (): void => reject(new Error(`code-server has ended. ${printed}`)))
  })
}

/** A window of VS Code with a newly built extension, which is used as a person would use it. */
export class CodeServer {
  page!: Page
  #server: ChildProcess | undefined
  #browser: Browser | undefined

  /** All that the editor stores goes into `home`. */
  async start(home: string, folder: string): Promise<void> {
    const program = findProgram('code-server') as string
    const [vsix, data] = [join(home, 'modbuild.vsix'), join(home, 'data')]
    writeVsix(vsix)
    mkdirSync(join(data, 'User'), { recursive: true })
    writeFileSync(join(data, 'User/settings.json'), JSON.stringify(SETTINGS))
    const places = ['--user-data-dir', data, '--extensions-dir', join(home, 'extensions')]
    // The build of conda-forge needs the Node that lies beside it.
    const PATH = `${dirname(program)}${delimiter}${process.env.PATH}`
    const env = { PATH, HOME: home, EXTENSIONS_GALLERY: '{}', PASSWORD: randomUUID() }
    await promisify(execFile)(program, [...places, '--install-extension', vsix], { env })
    this.#server = spawn(program, [...places, ...SERVER_FLAGS], { env, detached: true })
    process.on('exit', this.#kill)
    const address = await addressOf(this.#server)
    this.#browser = await chromium.launch({ executablePath: findProgram('chromium'), args: BROWSER_FLAGS })
    this.page = await this.#browser.newPage({ viewport: { width: 1280, height: 800 } })
    this.page.setDefaultTimeout(PATIENCE_MS)
    await this.page.request.post(`${address}/login`, { form: { password: env.PASSWORD } })
    await this.page.goto(`${address}/?folder=${encodeURIComponent(folder)}`)
    await this.page.locator('.explorer-folders-view .monaco-list-row').first().waitFor()
  }

  async stop(): Promise<void> {
    await this.#browser?.close()
    const ended = this.#server?.exitCode === null && once(this.#server, 'exit')
    this.#kill()
    await ended
  }

  /** Types into the open list of choices, and takes the one with this label. */
  async pick(label: string, typed: string = label, timeout: number = PATIENCE_MS): Promise<void> {
    const list = this.page.locator('.quick-input-widget')
    await list.locator('input[type=text]').fill(typed)
    const name = this.page.locator('.label-name').getByText(label, { exact: true })
    const row = list.locator('.monaco-list-row', { has: name }).first()
    await row.waitFor({ timeout })
    await row.click()
    // The pointer would now rest on a tab, whose tooltip can cover the next list.
    await this.page.mouse.move(EMPTY_SPOT.x, EMPTY_SPOT.y)
  }

  async command(title: string): Promise<void> {
    await this.page.keyboard.press('F1')
    await this.pick(title, `>${title}`)
  }

  /** On a busy machine, VS Code stops waiting for an extension's tasks and shows the list without them. */
  async runBuildTask(label: string, tries = 4): Promise<void> {
    await this.command('Tasks: Run Build Task')
    try {
      await this.pick(label, label, PATIENCE_MS / 4)
    } catch (error) {
      if (tries === 1) throw error
      await this.page.keyboard.press('Escape')
      await this.runBuildTask(label, tries - 1)
    }
  }

  /** The line and the column count from 1. */
  async open(name: string, line = 1, column = 1): Promise<void> {
    await this.page.keyboard.press('F1')
    await this.pick(name, `${name}:${line}:${column}`)
    await this.page.locator(`.editor-instance .monaco-editor.focused[data-uri$="/${name}"]`).waitFor()
    await this.page.locator('#status\\.editor\\.selection', { hasText: `Ln ${line}, Col ${column}` }).waitFor()
  }

  /** The text of all that a selector finds. The editor draws a space as one that does not break. */
  async text(selector: string | Locator): Promise<string> {
    const found = typeof selector === 'string' ? this.page.locator(selector) : selector
    return (await found.allInnerTexts()).join('\n').replaceAll('\xa0', ' ')
  }

  /** The server leads a group of processes, which has the extension and all that it has started. */
  readonly #kill = (): void => {
    const pid = this.#server?.pid
    this.#server = undefined
    try {
      if (pid) process.kill(-pid, 'SIGKILL')
    } catch {
      // The group has already ended.
    }
  }
}
