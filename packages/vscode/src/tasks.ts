import { type ChildProcess, fork } from 'node:child_process'
import { relative } from 'node:path'
import {
  CustomExecution,
  type Event,
  EventEmitter,
  type ExtensionContext,
  type Pseudoterminal,
  Task,
  type TaskDefinition,
  TaskGroup,
  type TaskProvider,
  type Uri,
  type WorkspaceFolder,
  workspace,
} from 'vscode'
import { programFor, sharedFlags } from './projects.ts'

const OFFERED: readonly (readonly [string[], TaskGroup?])[] = [
  [['build'], TaskGroup.Build],
  [['watch'], TaskGroup.Build],
  [['watch', '--install'], TaskGroup.Build],
  [['install']],
  [['test'], TaskGroup.Test],
]
const CTRL_C = '\x03'

/** Runs modbuild on the editor's own Node. That is no console program on Windows, so its output is passed on by pipes. */
class Run implements Pseudoterminal {
  readonly #output = new EventEmitter<string>()
  readonly #exit = new EventEmitter<number>()
  readonly onDidWrite: Event<string> = this.#output.event
  readonly onDidClose: Event<number> = this.#exit.event
  readonly #start: () => ChildProcess
  #child: ChildProcess | undefined

  constructor(program: string, args: readonly string[], cwd: string) {
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1', FORCE_COLOR: '1' }
    this.#start = (): ChildProcess =>
      fork(program, args, { cwd, env, execArgv: [], stdio: ['ignore', 'pipe', 'pipe', 'ipc'] })
  }

  open(): void {
    const write = (text: string): void => this.#output.fire(text.replace(/\r?\n/g, '\r\n'))
    const child = this.#start()
    this.#child = child
    for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', write)
    child.on('error', ({ message }: Error): void => write(`${message}\n`))
    child.on('close', (code: number | null): void => this.#exit.fire(code ?? 1))
  }

  handleInput(text: string): void {
    if (text.includes(CTRL_C)) this.close()
  }

  close(): void {
    this.#child?.kill()
  }
}

/** The tasks have no problem matcher, because the language server already lists the same findings. */
export function taskProvider(context: ExtensionContext, projects: () => Promise<Uri[]>): TaskProvider {
  const taskOf = (definition: TaskDefinition, folder: WorkspaceFolder, name: string): Task => {
    const cwd = folder.uri.fsPath
    // The definition that is given here has its variables filled in.
    const run = async ({ args }: TaskDefinition): Promise<Run> =>
      new Run(programFor(context, cwd), [...args, ...sharedFlags()], cwd)
    const task = new Task(definition, folder, name, 'modbuild', new CustomExecution(run), [])
    task.isBackground = definition.args.includes('watch')
    return task
  }
  return {
    provideTasks: async (): Promise<Task[]> =>
      (await projects()).flatMap((project) => {
        const folder = workspace.getWorkspaceFolder(project) as WorkspaceFolder
        const below = relative(folder.uri.fsPath, project.fsPath).replaceAll('\\', '/')
        return OFFERED.map(([words, group]): Task => {
          const args = below ? [...words, '-C', below] : words
          return Object.assign(taskOf({ type: 'modbuild', args }, folder, args.join(' ')), { group })
        })
      }),
    resolveTask: ({ definition, scope, name }: Task): Task | undefined =>
      typeof scope === 'object' && Array.isArray(definition.args) ? taskOf(definition, scope, name) : undefined,
  }
}
