/** A file that a model refers to. */
export interface FoundFile {
  /** Identifies it, and is what its own references are relative to. */
  path: string
  /** Its real path, if that is outside the model's folder, the usual texture folders and those that the user chose. */
  outsidePath?: string
  read(): Uint8Array
}

/** All that a reader knows of the world outside its bytes. */
export interface ImportContext {
  /** The model's file name without its extension. */
  name: string
  /** As `find` would give it. */
  path: string
  /** The user's choices in a USD stage's variant sets, each by "/Prim{set}". */
  variantChoices?: Readonly<Record<string, string>>
  /** Which of the file's scenes is wanted, if not its default one. */
  scene?: number
  /**
   * Looks for a file named inside the model, or inside the file `from`. Each of `names` is one reading of the same
   * reference. Returns the reason if there is none.
   */
  find(names: readonly string[], from?: FoundFile): FoundFile | { problem: string }
  /** Reports a file that `find` did not find. */
  reportMissing(kind: string, name: string, problem: string): void
  /** Reports an outside file that is read by other means than its own `read`. */
  reportOutsideFile(path: string): void
  warn(text: string): void
  progress(fraction: number): void
}
