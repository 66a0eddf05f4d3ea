import { Command } from 'commander'
import { expect, test } from 'vitest'
import { defineProgram } from '../src/program.ts'

function helpOf(command) {
  let text = ''
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp()
  return text
}

const program = new Command()
defineProgram(program, async () => {})

test.each([program, ...program.commands].map((command) => [command.name(), command]))(
  'the help of %s has examples, with flags that exist',
  (name, command) => {
    const [usage, examples = ''] = helpOf(command).split('\nExamples:\n')
    const calls = examples.split('\n').filter((line) => line.startsWith('  modbuild'))
    const own = calls.filter((call) => call.split(/\s+/).includes(name))
    expect(own).not.toEqual([])
    const known = new Set(usage.match(/--[a-z][\w-]*/g))
    expect(own.flatMap((call) => call.match(/(?<= )--[a-z][\w-]*/g) ?? []).filter((flag) => !known.has(flag))).toEqual(
      [],
    )
  },
)
