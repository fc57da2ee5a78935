// The small zod schemas from which the glTF schemas are built.
import { z } from 'zod'

export const count = z.int().nonnegative()
/** A reference to an item of one of the file's top-level arrays. Its range is checked when it is followed. */
export const index = count
export const vec2 = z.tuple([z.number(), z.number()])
export const vec3 = z.tuple([z.number(), z.number(), z.number()])
export const vec4 = z.tuple([z.number(), z.number(), z.number(), z.number()])
/** Maps each semantic, such as POSITION, to an index. */
export const attributes = z.record(z.string(), index)
/** A bad name is no reason to refuse a model. */
export const name = z.string().catch('')

/** An array that is empty if the file leaves it out. */
export const list = <Item extends z.ZodType>(item: Item): z.ZodDefault<z.ZodArray<Item>> => z.array(item).default([])
