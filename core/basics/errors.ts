/** A failure whose message names its cause in words meant for the user. */
export class UserError extends Error {}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))
