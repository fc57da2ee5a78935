// The interface between a format's reader and the importer that runs it.

/** A file that a model refers to, such as a texture or a buffer. */
export interface FoundFile {
  /** The path that identifies the file. References inside the file are relative to it. */
  path: string
  /**
   * The file's real path. It is set only if the file lies outside the model's folder, the usual texture folders and the
   * folders that the user chose.
   */
  outsidePath?: string
  read(): Uint8Array
}

/** The result of looking for a file that is not there, or that may not be read. */
export interface MissingFile {
  /** The reason, as the rest of a sentence that begins with the file's name. */
  problem: string
}

export function isFound(file: FoundFile | MissingFile): file is FoundFile {
  return !('problem' in file)
}

/** Everything that a reader knows of the world beyond the bytes of the model. */
export interface ImportContext {
  /** The model's file name without its extension. */
  name: string
  /** The model's path, in the same form as the paths that `find` returns. */
  path: string
  /** The user's choices in a USD stage's variant sets. Each key has the form "/Prim{set}". */
  variantChoices?: Readonly<Record<string, string>>
  /** The index of the scene to read. If it is absent, the file's default scene is read. */
  scene?: number
  /**
   * Looks for a file that is named inside the model, or inside the file `from`. `names` are the candidate spellings of
   * one reference, the likeliest first.
   */
  find(names: readonly string[], from?: FoundFile): FoundFile | MissingFile
  /** Reports a file that `find` did not find. `kind` is a capitalised noun, such as "Texture". */
  reportMissing(kind: string, name: string, problem: string): void
  /** Reports a file from outside the model's folders that is read by other means than `FoundFile.read`. */
  reportOutsideFile(path: string): void
  /** Adds a warning for the user. A text that is repeated is shown once. */
  warn(text: string): void
  /** Reports how much of the reader's work is done, from 0 to 1. */
  progress(fraction: number): void
}
