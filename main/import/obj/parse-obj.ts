// Parses a Wavefront OBJ file, in one pass over its bytes, into vertex lists and batches of triangulated elements.
import { Growable } from '@core/basics/growable'
import type { PrimitiveMode } from '@core/scene/scene'
import { countOf } from '@core/text/numbers'
import type { ImportContext } from '../context'
import { triangulate } from '../geometry/triangulate'
import { toAsciiCompatible } from '../text/encoding'
import { Scanner, toPrintable } from '../text/scanner'
import { createBatch, NO_INDEX, type ObjBatch, type ObjData } from './batch-geometry'

/** The fraction of the reader's progress that parsing takes. */
export const PARSE_PROGRESS = 0.8
const SLASH = '/'.charCodeAt(0)
const MIN_CORNERS: Record<PrimitiveMode, number> = { triangles: 3, lines: 2, points: 1 }
const FREE_FORM_STATEMENTS = /^(vp|cstype|deg|bmat|step|curv2?|surf|parm|trim|hole|scrv|sp|end|con)$/
/** These statements are about rendering or tessellation in other programs, and are skipped without a warning. */
const IGNORED_STATEMENTS = /^(mg|lod|bevel|c_interp|d_interp|shadow_obj|trace_obj|ctech|stech|maplib|usemap)$/

/** Holds the state of one pass over a file. */
class ObjParser {
  private readonly scanner: Scanner
  private readonly positions = new Growable(Float64Array)
  private readonly colors = new Growable(Float32Array)
  private readonly uvs = new Growable(Float32Array)
  private readonly normals = new Growable(Float32Array)
  private readonly batches = new Map<string, ObjBatch>()
  private readonly libraries: Uint8Array[] = []
  /** The latest `o`, `g` and `usemtl`, which decide the batch of the next element. */
  private readonly state = { object: '', group: '', material: null as string | null }
  private batch: ObjBatch | null = null
  /** The number of the current smoothing group, from 1, or 0 if smoothing is off. */
  private smoothingGroup = 0
  private readonly smoothingGroups = new Map<string, number>()
  /** The corners of the element being read. */
  private readonly element = { vertices: [] as number[], uvs: [] as number[], normals: [] as number[] }
  /** A vertex may be defined after its use, so only the highest index is checked, at the end. */
  private readonly highestIndex = { vertex: -1, position: 0 }
  /** How many lines were not understood, with the byte offset and the keyword of the first. */
  private readonly skipped = { count: 0, position: 0, word: '' }

  constructor(
    bytes: Uint8Array,
    private readonly context: ImportContext,
  ) {
    this.scanner = new Scanner(toAsciiCompatible(bytes), (fraction) => context.progress(PARSE_PROGRESS * fraction))
  }

  parse(): ObjData {
    const { scanner, highestIndex, skipped } = this
    while (scanner.seekWord()) {
      if (scanner.takeKeyword('v')) this.readVertex()
      else if (scanner.takeKeyword('f')) this.readElement('triangles')
      else if (scanner.takeKeyword('vn')) for (let k = 0; k < 3; k++) this.normals.push(scanner.readNumber())
      else if (scanner.takeKeyword('vt')) this.readUv()
      else this.readStatement()
      scanner.skipLine()
    }
    const vertexCount = this.positions.length / 3
    if (highestIndex.vertex >= vertexCount) {
      const defined = countOf(vertexCount, 'vertex', 'vertices')
      scanner.fail(`it refers to vertex ${highestIndex.vertex + 1}, but the file has ${defined}`, highestIndex.position)
    }
    if (skipped.count > 0) {
      const first = `"${skipped.word}" on line ${scanner.lineAt(skipped.position)}`
      this.context.warn(
        `Skipped ${countOf(skipped.count, 'line')} that could not be understood, starting with ${first}.`,
      )
    }
    return {
      positions: this.positions.view(),
      colors: this.colors.view(),
      uvs: this.uvs.view(),
      normals: this.normals.view(),
      batches: [...this.batches.values()],
      libraries: this.libraries,
    }
  }

  private readVertex(): void {
    const { scanner, positions, colors } = this
    for (let k = 0; k < 3; k++) positions.push(scanner.readNumber())
    if (!scanner.hasMoreOnLine()) return
    // A fourth number is the weight of a curve's control point, while three more numbers are a colour.
    const extra: number[] = []
    while (scanner.hasMoreOnLine() && extra.length < 3) extra.push(scanner.readNumber())
    if (extra.length < 3) return
    colors.padTo(positions.length - 3, NaN)
    for (const channel of extra) colors.push(channel)
  }

  private readUv(): void {
    this.uvs.push(this.scanner.readNumber())
    // OBJ's v runs up the image, and the Scene's runs down.
    this.uvs.push(1 - (this.scanner.hasMoreOnLine() ? this.scanner.readNumber() : 0))
  }

  /** Reads any of the rarer statements, for which it is quick enough to make a string of the keyword. */
  private readStatement(): void {
    const { scanner } = this
    const word = scanner.readWord().toLowerCase()
    if (word === 'l') this.readElement('lines')
    else if (word === 'p') this.readElement('points')
    else if (word === 'fo') this.readElement('triangles')
    else if (word === 's') this.setSmoothing(scanner.readWord().toLowerCase())
    else if (word === 'mtllib') this.libraries.push(scanner.readRestOfLine())
    else if (word === 'o') this.setState({ object: scanner.readName(), group: '' })
    else if (word === 'g') this.setState({ group: scanner.readName() })
    else if (word === 'usemtl') this.setState({ material: scanner.readName() })
    else if (FREE_FORM_STATEMENTS.test(word)) {
      this.context.warn('Free-form curves and surfaces are not shown. Export them as polygons.')
    } else if (!IGNORED_STATEMENTS.test(word)) this.skip(word)
  }

  private setState(changes: Partial<ObjParser['state']>): void {
    Object.assign(this.state, changes)
    this.batch = null
  }

  /** Counts a line that could not be understood, for the warning at the end. */
  private skip(word: string): void {
    if (this.skipped.count === 0) {
      this.skipped.word = toPrintable(word)
      this.skipped.position = this.scanner.position
    }
    this.skipped.count++
  }

  private setSmoothing(name: string): void {
    const groups = this.smoothingGroups
    if (!['', '0', 'off'].includes(name) && !groups.has(name)) groups.set(name, groups.size + 1)
    this.smoothingGroup = groups.get(name) ?? 0
  }

  /** Reads a UV or normal index. A negative one counts back from the last item that is defined so far. */
  private readOptionalIndex(definedCount: number): number {
    const index = this.scanner.readInteger()
    const resolved = index < 0 ? definedCount + index : index - 1
    return resolved >= 0 ? Math.min(resolved, 2 ** 31 - 1) : NO_INDEX
  }

  /**
   * Reads the line's corners, each of the form `v`, `v/vt`, `v//vn` or `v/vt/vn`, into `element`. Returns their count.
   */
  private readCorners(): number {
    const { scanner, element, highestIndex } = this
    let count = 0
    for (; scanner.hasMoreOnLine(); count++) {
      const index = scanner.readInteger()
      if (Number.isNaN(index)) scanner.fail(`"${toPrintable(scanner.readWord())}" is not a vertex number`)
      const vertex = index < 0 ? this.positions.length / 3 + index : index - 1
      if (vertex < 0) scanner.fail(`there is no vertex ${index}`)
      if (vertex > highestIndex.vertex) {
        highestIndex.vertex = vertex
        highestIndex.position = scanner.position
      }
      element.vertices[count] = vertex
      element.uvs[count] = scanner.takeByte(SLASH) ? this.readOptionalIndex(this.uvs.length / 2) : NO_INDEX
      element.normals[count] = scanner.takeByte(SLASH) ? this.readOptionalIndex(this.normals.length / 3) : NO_INDEX
    }
    return count
  }

  /** Reads a face, a polyline or a list of points, and adds its corners to the current batch. */
  private readElement(mode: PrimitiveMode): void {
    const count = this.readCorners()
    if (count < MIN_CORNERS[mode]) return this.skip(mode === 'triangles' ? 'f' : mode[0])
    const batch = this.batch?.mode === mode ? this.batch : this.selectBatch(mode)
    if (mode === 'triangles') {
      batch.faces.add(count - 2)
      for (const corner of triangulate(this.positions.values, this.element.vertices, count)) {
        this.addCorner(batch, corner)
      }
      return
    }
    for (let corner = 0; corner < count; corner++) {
      // A polyline's inner corners are added twice, as each ends one segment and begins the next.
      if (mode === 'lines' && corner > 1) this.addCorner(batch, corner - 1)
      this.addCorner(batch, corner)
    }
  }

  private selectBatch(mode: PrimitiveMode): ObjBatch {
    const key = { ...this.state, mode }
    const id = JSON.stringify(key)
    this.batch = this.batches.get(id) ?? createBatch(key)
    this.batches.set(id, this.batch)
    return this.batch
  }

  private addCorner(batch: ObjBatch, corner: number): void {
    const { vertices, uvs, normals } = this.element
    const normal =
      normals[corner] === NO_INDEX && batch.mode === 'triangles' ? NO_INDEX - this.smoothingGroup : normals[corner]
    if (uvs[corner] !== NO_INDEX) {
      batch.uvs.padTo(batch.vertices.length, NO_INDEX)
      batch.uvs.push(uvs[corner])
    }
    if (normal !== NO_INDEX) {
      batch.normals.padTo(batch.vertices.length, NO_INDEX)
      batch.normals.push(normal)
    }
    batch.vertices.push(vertices[corner])
  }
}

/** Parses an OBJ file. A bad number or vertex index throws a UserError, while an unknown line is only skipped. */
export const parseObj = (bytes: Uint8Array, context: ImportContext): ObjData => new ObjParser(bytes, context).parse()
