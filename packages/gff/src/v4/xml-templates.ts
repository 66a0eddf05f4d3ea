import { groupBy } from '@modbuild/contract'
import type { XmlElement } from '@modbuild/io'
import { trimmed } from '../text/value-reader.ts'
import { XmlValueReader } from '../xml/value-reader.ts'
import { type Gff4Field, type Gff4Template, type Gff4Type, gff4Size, gff4Template, templateFault } from './model.ts'
import { type ElementKind, parseElementName } from './xml-names.ts'

type Unplaced = Omit<Gff4Field, 'offset'>

/** This is the part of the V4 reader that deals with types. */
export class TemplateReader extends XmlValueReader {
  protected templates: Gff4Template[] = []

  /** Reads an attribute that is a whole number of up to 32 bits. */
  protected count(element: XmlElement, name: string): number {
    return this.number(trimmed(this.required(element, name)), 'dword', `"${name}"`) as number
  }

  protected kind(element: XmlElement, name: string = element.name): ElementKind {
    const kind = parseElementName(name)
    if (!kind) throw this.error('unknown-type', `GFF V4 has no type "${name}"`, this.tagOf(element))
    return kind
  }

  /** Gives the type of a `<field>` or of a generic's value. A struct may give its template by name or by number. */
  protected typeOf(element: XmlElement, { type, list }: ElementKind): Gff4Type {
    const result: Gff4Type = { type: type === 'struct' ? this.#templateOf(element) : type }
    if (list) result.list = true
    if (this.flag(element, 'reference')) result.reference = true
    return result
  }

  #templateOf(element: XmlElement): number {
    const named = element.name.toLowerCase() === 'struct_list' ? element.children[0] : element
    const index =
      this.attribute(element, 'template') || !named || !this.attribute(named, 'name')
        ? this.count(element, 'template')
        : this.templates.findIndex(({ name }: Gff4Template): boolean => name === this.nameOf(named))
    if (index >= 0 && index < this.templates.length) return index
    throw this.error('bad-template', 'There is no template of this name or number', this.tagOf(element))
  }

  protected nameOf(element: XmlElement): string {
    return this.fileType(this.required(element, 'name'))
  }

  protected readTemplates(list: XmlElement): void {
    const elements = this.children(list, ['template'])
    if (elements.length === 0) throw this.error('bad-template', 'There is no template for the root', this.tagOf(list))
    this.templates = elements.map((element: XmlElement, position: number): Gff4Template => {
      this.attributes(element, ['index', 'name', 'size'])
      if (this.attribute(element, 'index') && this.count(element, 'index') !== position) {
        throw this.error('bad-template', `This is template ${position}, whatever its index says`, this.tagOf(element))
      }
      return { name: this.nameOf(element), size: this.count(element, 'size'), fields: [] }
    })
    for (const [index, element] of elements.entries()) {
      const template = this.templates[index]
      template.fields = this.children(element, ['field']).map((field: XmlElement): Gff4Field => {
        this.attributes(field, ['label', 'type', 'template', 'reference', 'offset'])
        const kind = this.kind(field, this.required(field, 'type').text)
        return { label: this.count(field, 'label'), ...this.typeOf(field, kind), offset: this.count(field, 'offset') }
      })
      const fault = templateFault(template, this.templates) ?? overlap(template, this.templates)
      if (fault) throw this.error('bad-template', `In this template, ${fault}`, this.tagOf(element))
    }
  }

  /** The XML of gff2xml has no templates. This makes one for each name, with the fields of its first struct. */
  protected inferTemplates(root: XmlElement): void {
    const withDescendants = (element: XmlElement): XmlElement[] => [
      element,
      ...element.children.flatMap(withDescendants),
    ]
    const isInstance = (element: XmlElement): boolean =>
      this.attribute(element, 'name') !== undefined && !this.attribute(element, 'ref_id')
    const instances = groupBy(withDescendants(root).filter(isInstance), (element): string => this.nameOf(element))
    // This throws the error that the root has no name.
    if (instances.size === 0) this.nameOf(root)
    const names = [...instances.keys()]
    const fields = [...instances.values()].map((all: XmlElement[]): Unplaced[] =>
      all[0].children.map((first: XmlElement, position: number): Unplaced => {
        const { type, list } = this.kind(first)
        const uses =
          type === 'struct' ? all.flatMap(({ children }): XmlElement[] => children.slice(position, position + 1)) : []
        const structs = list ? uses.flatMap((use: XmlElement): XmlElement[] => use.children) : uses
        const named = structs.find((struct: XmlElement): boolean => this.attribute(struct, 'name') !== undefined)
        const isPointer = ({ attributes }: XmlElement): boolean =>
          !attributes.name || !!(attributes.id ?? attributes.ref_id)
        const template = Math.max(0, named ? names.indexOf(this.nameOf(named)) : 0)
        const reference = type === 'generic' || structs.some(isPointer)
        return { label: this.count(first, 'label'), type: type === 'struct' ? template : type, list, reference }
      }),
    )
    this.templates = names.map((name: string): Gff4Template => ({ name, size: 0, fields: [] }))
    const begun = new Set<number>()
    const layOut = (index: number): void => {
      if (begun.has(index)) return
      begun.add(index)
      for (const { type, list, reference } of fields[index])
        if (typeof type === 'number' && !list && !reference) layOut(type)
      this.templates[index] = gff4Template(names[index], fields[index], this.templates)
    }
    for (const index of names.keys()) layOut(index)
  }
}

/** Two fields in one place would silently overwrite each other. */
function overlap({ fields }: Gff4Template, templates: readonly Gff4Template[]): string | undefined {
  const sized = fields.filter((field: Gff4Field): boolean => gff4Size(field, templates) > 0)
  const ordered = sized.sort((a: Gff4Field, b: Gff4Field): number => a.offset - b.offset)
  const clash = ordered.findIndex((field: Gff4Field, index: number): boolean => {
    return field.offset + gff4Size(field, templates) > ordered[index + 1]?.offset
  })
  return clash < 0 ? undefined : `fields ${ordered[clash].label} and ${ordered[clash + 1].label} overlap`
}
