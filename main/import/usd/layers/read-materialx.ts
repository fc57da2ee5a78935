// Converts a MaterialX document (.mtlx) to a layer. As in OpenUSD, its materials lie under /MaterialX/Materials.
import { getOrCreate } from '@core/basics/collections'
import { SaxesParser } from 'saxes'
import { messageOf, UserError } from '@core/basics/errors'
import { decodeXml } from '../../text/encoding'
import { createPrimSpec, ensureProperty, type LayerContent, type PrimSpec, type UsdValue } from './layer'

const MATERIALS_PATH = '/MaterialX/Materials'

interface MaterialXElement {
  tag: string
  attributes: Record<string, string | undefined>
  parent: MaterialXElement | null
  /** The child elements by their `name` attributes. */
  children: Map<string, MaterialXElement>
}

/** Parses the XML, and returns its root element. */
function parseDocument(bytes: Uint8Array): MaterialXElement {
  const container: MaterialXElement = { tag: '', attributes: {}, parent: null, children: new Map() }
  let openElement = container
  const parser = new SaxesParser()
  parser.on('opentag', ({ name, attributes }) => {
    const element = { tag: name, attributes, parent: openElement, children: new Map() }
    openElement.children.set(attributes.name ?? '', element)
    openElement = element
  })
  parser.on('closetag', () => {
    openElement = openElement.parent ?? container
  })
  try {
    // MaterialX allows the angle brackets of <UDIM> inside an attribute, which XML does not.
    parser.write(decodeXml(bytes).replaceAll('<UDIM>', '&lt;UDIM&gt;')).close()
  } catch (error) {
    throw new UserError(`It is not well-formed XML (${messageOf(error)})`)
  }
  return [...container.children.values()][0] ?? container
}

const findChild = (parent: MaterialXElement, name: string | undefined): MaterialXElement | undefined =>
  name === undefined ? undefined : parent.children.get(name)

/** Returns an attribute of the element, or else of its nearest ancestor that has it. */
const inheritedAttribute = (element: MaterialXElement | null, name: string): string | undefined =>
  element ? (element.attributes[name] ?? inheritedAttribute(element.parent, name)) : undefined

function parseInputValue(input: MaterialXElement): UsdValue {
  const { type, value = '' } = input.attributes
  if (type === 'filename') return (inheritedAttribute(input, 'fileprefix') ?? '') + value
  if (type === 'string') return value
  const numbers = value.split(',').map((text) => (text.trim() === 'true' ? 1 : Number(text) || 0))
  return numbers.length > 1 ? Float64Array.from(numbers) : numbers[0]
}

/** An `<input>` or `<output>` element, with the node graph or the document in which the names it uses are looked up. */
interface Port {
  element: MaterialXElement
  scope: MaterialXElement
}

/** Returns the node graph's output or the interface input that a port is connected to, if there is one. */
function findUpstreamPort({ element, scope }: Port, document: MaterialXElement): Port | undefined {
  const { nodegraph, output, interfacename } = element.attributes
  const graph = findChild(document, nodegraph)
  if (!graph) {
    const interfaceInput = findChild(scope, interfacename)
    return interfaceInput && { element: interfaceInput, scope: document }
  }
  const graphOutput =
    graph.children.get(output ?? '') ?? [...graph.children.values()].find(({ tag }) => tag === 'output')
  return graphOutput && { element: graphOutput, scope: graph }
}

/** Follows connections to the port that names a node or has a value. A cycle ends where it meets itself. */
function resolvePort(start: Port, document: MaterialXElement): Port {
  const visited = new Set<MaterialXElement>()
  let port = start
  while (!visited.has(port.element)) {
    visited.add(port.element)
    port = findUpstreamPort(port, document) ?? port
  }
  return port
}

/**
 * Converts a material element to the Material prim at `path`. Every node that the material uses becomes a Shader prim
 * under it, so that a reference to the material brings them along.
 */
function createMaterialSpec(materialElement: MaterialXElement, path: string, document: MaterialXElement): PrimSpec {
  const material = createPrimSpec('def', 'Material')
  // This map is also the work queue: the loop below reaches the nodes that are added while it runs.
  const shaderNamesByNode = new Map<MaterialXElement, string>()

  function convertPort(prim: PrimSpec, propertyName: string, port: Port): void {
    const { element, scope } = resolvePort(port, document)
    const { nodename, output = 'out', value, type, colorspace } = element.attributes
    const node = findChild(scope, nodename)
    const property = ensureProperty(prim, propertyName, type)
    if (node) {
      const shaderName = getOrCreate(shaderNamesByNode, node, () => `node${shaderNamesByNode.size}`)
      property.targets = { explicit: [`${path}/${shaderName}.outputs:${output}`] }
    } else if (value !== undefined) {
      property.readDefault = () => parseInputValue(element)
    }
    if (colorspace) property.metadata.set('colorSpace', colorspace)
  }

  const surfaceInput = materialElement.children.get('surfaceshader')
  if (surfaceInput) convertPort(material, 'outputs:mtlx:surface', { element: surfaceInput, scope: document })
  for (const [node, shaderName] of shaderNamesByNode) {
    const shader = createPrimSpec('def', 'Shader')
    material.children.set(shaderName, shader)
    ensureProperty(shader, 'info:id').readDefault = () => `ND_${node.tag}_${node.attributes.type}`
    // The first node is the surface shader. Its inputs are put on the material, where other layers may override them.
    const isSurface = material.children.size === 1
    for (const [inputName, element] of node.children) {
      const propertyName = `inputs:${inputName}`
      convertPort(isSurface ? material : shader, propertyName, { element, scope: node.parent ?? document })
      if (isSurface) ensureProperty(shader, propertyName).targets = { explicit: [`${path}.${propertyName}`] }
    }
  }
  return material
}

/** Parses a MaterialX document as a layer whose default prim is /MaterialX. */
export function readMaterialX(bytes: Uint8Array): LayerContent {
  const document = parseDocument(bytes)
  const root = createPrimSpec()
  const defaultPrim = createPrimSpec('def')
  const materials = createPrimSpec('def')
  root.metadata.set('defaultPrim', 'MaterialX')
  root.children.set('MaterialX', defaultPrim)
  defaultPrim.children.set('Materials', materials)
  for (const [name, element] of document.children) {
    if (element.tag === 'material' || element.tag === 'surfacematerial') {
      materials.children.set(name, createMaterialSpec(element, `${MATERIALS_PATH}/${name}`, document))
    }
  }
  return { root, subLayers: [] }
}
