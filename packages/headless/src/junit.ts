import { escapeXmlAttribute, escapeXmlText } from '@modbuild/io'
import type { FileResults, TestResult } from './runner.ts'

type Attributes = Readonly<Record<string, string | number>>

/** XML has no way to write most control characters, and colour codes are full of them. */
function writable(text: string): string {
  return text.replace(/[^\t\n\r\P{Cc}]|[\ufffe\uffff]/gu, '\ufffd')
}

function element(name: string, attributes: Attributes, children: readonly string[] = []): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escapeXmlAttribute(writable(`${value}`))}"`,
  )
  const head = name + pairs.join('')
  return children.length === 0 ? `<${head}/>` : `<${head}>\n${children.join('\n')}\n</${name}>`
}

function counts(tests: readonly TestResult[]): Record<string, number> {
  return { tests: tests.length, failures: tests.filter(({ failure }) => failure).length }
}

function testCase(file: string, { name, instructions, output, failure }: TestResult): string {
  const text = (lines: readonly string[]): string[] => [escapeXmlText(writable(lines.join('\n')))]
  const children = [element('properties', {}, [element('property', { name: 'instructions', value: instructions })])]
  if (failure) {
    const { code, message, hint = '' } = failure
    children.push(element('failure', { type: code, message }, text([message, hint])))
  }
  if (output.length > 0) children.push(element('system-out', {}, text(output)))
  return element('testcase', { name, classname: file, file }, children)
}

export function formatJunit(files: readonly FileResults[]): string {
  const suites = files.map(({ file, tests }) => {
    const cases = tests.map((test) => testCase(file, test))
    return element('testsuite', { name: file, ...counts(tests) }, cases)
  })
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', counts(files.flatMap(({ tests }) => tests)), suites)}\n`
}
