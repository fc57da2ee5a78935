// Type declarations for the libraries and bundler imports that have none. Only the parts in use are declared.
declare module 'assimpjs' {
  interface Result {
    IsSuccess(): boolean
    GetErrorCode(): string
    GetFile(index: number): { GetContent(): Uint8Array }
  }
  export interface Assimp {
    ConvertFile(name: string, format: 'glb2', bytes: Uint8Array, exists: () => boolean, read: () => Uint8Array): Result
  }
  export default function create(options: { print(): void; printErr(): void }): Promise<Assimp>
}

declare module 'occt-import-js' {
  type Color = [number, number, number]
  export interface OcctNode {
    name: string
    /** Indices into the result's list of meshes. */
    meshes: number[]
    children: OcctNode[]
  }
  export interface OcctMesh {
    name: string
    color?: Color
    /** The first and the last triangle of each face of the solid. */
    brep_faces: { first: number; last: number; color: Color | null }[]
    attributes: { position: { array: number[] }; normal?: { array: number[] } }
    index: { array: number[] }
  }
  interface Occt {
    ReadStepFile(bytes: Uint8Array, options: object): { success: boolean; root: OcctNode; meshes: OcctMesh[] }
  }
  export default function create(options: { print(text: string): void; printErr(text: string): void }): Promise<Occt>
}

declare module '*?raw' {
  const text: string
  export default text
}

declare module '*?url&inline' {
  const dataUri: string
  export default dataUri
}

declare module 'gltf-validator' {
  interface Options {
    format: 'glb' | 'gltf'
    maxIssues: number
    ignoredIssues: string[]
    externalResourceFunction(uri: string): Promise<Uint8Array>
  }
  export function validateBytes(
    bytes: Uint8Array,
    options: Options,
  ): Promise<{ issues: { messages: { severity: number; message: string; pointer?: string }[] } }>
}
