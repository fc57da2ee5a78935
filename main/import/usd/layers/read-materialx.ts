// A MaterialX document as the layer that USD makes of it: its materials lie under /MaterialX/Materials.
import { SaxesParser } from 'saxes'
import { messageOf, UserError } from '@core/basics/errors'
import { decodeXml } from '../../text/encoding'
import { createPrimSpec, ensureProperty, getOrCreate, type LayerContent, type PrimSpec, type UsdValue } from './layer'

const MATERIALS_PATH = '/MaterialX/Materials'

interface MaterialXElement {
  tag: string
  attributes: Record<string, string | undefined>
  parent: MaterialXElement | null
  /** By their names. */
  children: Map<string, MaterialXElement>
}

function parseDocument(bytes: Uint8Array): MaterialXElement {
  const top: MaterialXElement = { tag: '', attributes: {}, parent: null, children: new Map() }
  let open = top
  const parser = new SaxesParser()
  parser.on('opentag', ({ name, attributes }) => {
    const element = { tag: name, attributes, parent: open, children: new Map() }
    open.children.set(attributes.name ?? '', element)
    open = element
  })
  parser.on('closetag', () => (open = open.parent ?? top))
  try {
    // MaterialX allows the angle brackets of <UDIM> inside an attribute, which XML does not.
    parser.write(decodeXml(bytes).replaceAll('<UDIM>', '&lt;UDIM&gt;')).close()
  } catch (error) {
    throw new UserError(`It is not well-formed XML (${messageOf(error)})`)
  }
  return [...top.children.values()][0] ?? top
}

const inheritedAttribute = (element: MaterialXElement | null, name: string): string | undefined =>
  element ? (element.attributes[name] ?? inheritedAttribute(element.parent, name)) : undefined

function parseInputValue(input: MaterialXElement): UsdValue {
  const { type, value = '' } = input.attributes
  if (type === 'filename') return (inheritedAttribute(input, 'fileprefix') ?? '') + value
  if (type === 'string') return value
  const numbers = value.split(',').map((text) => (text.trim() === 'true' ? 1 : Number(text) || 0))
  return numbers.length > 1 ? Float64Array.from(numbers) : numbers[0]
}

/** All the nodes that it uses become its children, so that a reference to it brings them along. */
function createMaterialSpec(source: MaterialXElement, path: string, document: MaterialXElement): PrimSpec {
  const material = createPrimSpec('def', 'Material')
  const waiting = new Map<MaterialXElement, string>()

  /** Follows a graph's outputs and inputs to a node, or to an element that has a value. */
  function setInput(prim: PrimSpec, name: string, given: MaterialXElement, scope: MaterialXElement): void {
    let input = given
    let within = scope
    for (const seen = new Set<MaterialXElement>(); !seen.has(input);) {
      seen.add(input)
      const { nodegraph, output, interfacename } = input.attributes
      const graph = document.children.get(nodegraph ?? '\0')
      const outputs = [...(graph?.children.values() ?? [])].filter(({ tag }) => tag === 'output')
      const next = graph ? (graph.children.get(output ?? '') ?? outputs[0]) : within.children.get(interfacename ?? '\0')
      if (next) [input, within] = [next, graph ?? document]
    }
    const { nodename, output = 'out', value, type } = input.attributes
    const node = within.children.get(nodename ?? '\0')
    const property = ensureProperty(prim, name, type)
    if (node)
      property.targets = {
        explicit: [`${path}/${getOrCreate(waiting, node, () => `node${waiting.size}`)}.outputs:${output}`],
      }
    else if (value !== undefined) property.readDefault = () => parseInputValue(input)
    if (input.attributes.colorspace) property.metadata.set('colorSpace', input.attributes.colorspace)
  }

  const surface = source.children.get('surfaceshader')
  if (surface) setInput(material, 'outputs:mtlx:surface', surface, document)
  for (const [node, name] of waiting) {
    const shader = createPrimSpec('def', 'Shader')
    material.children.set(name, shader)
    ensureProperty(shader, 'info:id').readDefault = () => `ND_${node.tag}_${node.attributes.type}`
    for (const [input, element] of node.children) {
      // The surface's inputs are the material's, where other layers may override them.
      const owner = material.children.size === 1 ? material : shader
      setInput(owner, `inputs:${input}`, element, node.parent ?? document)
      if (owner === material)
        ensureProperty(shader, `inputs:${input}`).targets = { explicit: [`${path}.inputs:${input}`] }
    }
  }
  return material
}

export function readMaterialX(bytes: Uint8Array): LayerContent {
  const document = parseDocument(bytes)
  const root = createPrimSpec()
  const top = createPrimSpec('def')
  const materials = createPrimSpec('def')
  root.metadata.set('defaultPrim', 'MaterialX')
  root.children.set('MaterialX', top)
  top.children.set('Materials', materials)
  for (const [name, element] of document.children)
    if (/^(surface)?material$/.test(element.tag))
      materials.children.set(name, createMaterialSpec(element, `${MATERIALS_PATH}/${name}`, document))
  return { root, subLayers: [] }
}
